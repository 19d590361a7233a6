import { uniformFloat64 } from 'pure-rand/distribution/uniformFloat64';
import { xoroshiro128plusFromState } from 'pure-rand/generator/xoroshiro128plus';

/** The finaliser of MurmurHash3. Unhashed, nearby seeds give the generator nearly the same first draws. */
function scramble(value: number): number {
  let x = Math.imul(value ^ (value >>> 16), 0x85ebca6b);
  x = Math.imul(x ^ (x >>> 13), 0xc2b2ae35);
  return x ^ (x >>> 16);
}

/** A stream of random numbers that depends on its keys alone: the seed, then whatever numbers the piece of work. */
export class Random {
  private readonly generator: ReturnType<typeof xoroshiro128plusFromState>;

  constructor(...keys: number[]) {
    const words = [1, 2, 3, 4].map((lane) =>
      keys.reduce((hash, key) => scramble(hash + scramble(key + Math.imul(lane, 0x9e3779b9))), lane),
    );
    this.generator = xoroshiro128plusFromState(words);
  }

  /** In [0, 1). */
  uniform(): number {
    return uniformFloat64(this.generator);
  }

  /** One of 0 … count − 1. */
  index(count: number): number {
    return Math.floor(this.uniform() * count);
  }

  normal(): number {
    return Math.sqrt(-2 * Math.log(1 - this.uniform())) * Math.cos(2 * Math.PI * this.uniform());
  }
}
