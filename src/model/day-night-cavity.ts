import { Complex } from 'complex.js';
import { wavenumberPerKm } from '../common/constants.js';
import { sum } from '../common/numbers.js';
import type { Dispersion, GuidedWave } from '../physics/dispersion.js';
import type { ComplexCurve } from '../physics/fast/curve.js';
import {
  meanSlopes,
  meanWave,
  type MeanQuantity,
  type MeanSlopes,
  type MeanWave,
  type Zone,
} from '../physics/mean-cavity.js';
import type { PlainComplex } from '../physics/plain-complex.js';
import {
  Frequencies,
  type LinearCavity,
  type Path,
  type PlacedCurves,
  type ProfileCavity,
} from './cavity.js';
import { addComplex } from './uniform-cavity.js';

/** The mean wave at the i-th frequency of one solve of both sides. */
interface Solved {
  wave: MeanWave;
  sides: PlacedCurves[];
  i: number;
  slopes: Partial<Record<MeanQuantity, MeanSlopes>>;
}

const valueAt = ({ values }: ComplexCurve, place: number): PlainComplex => ({
  re: values[2 * place],
  im: values[2 * place + 1],
});

/** The mean, by area, of a cavity with a day side and a night side. */
export class DayNightCavity implements LinearCavity {
  private readonly waves = new Map<number, Solved>();
  private readonly paths = new Map<Path, this>();
  private readonly shares: number[];

  /** @param sides the day's cavity and the night's */
  constructor(
    private readonly sides: readonly ProfileCavity[],
    private readonly zones: readonly Zone[],
    private readonly radiusKm: number,
    private readonly announced: Frequencies = new Frequencies(),
  ) {
    const night = sum(zones.map((zone) => zone.area * zone.night));
    this.shares = [1 - night, night];
  }

  lgSigma(heightKm: number): number {
    return this.mean((side) => side.lgSigma(heightKm));
  }

  nu(frequenciesHz: readonly number[]): Dispersion {
    const unknown = frequenciesHz.filter((f) => !this.waves.has(f) && !this.announced.placeOf.has(f));
    if (unknown.length > 0) this.solve(new Frequencies(unknown));
    const nu = frequenciesHz.map((f) => this.solvedAt(f).wave.nu);
    return { re: nu.map(({ re }) => re), im: nu.map(({ im }) => im) };
  }

  wave(frequencyHz: number): GuidedWave {
    const { nu, electricHeightKm, magneticHeightKm } = this.solvedAt(frequencyHz).wave;
    return {
      frequencyHz,
      nu: new Complex(nu),
      electricHeightKm: new Complex(electricHeightKm.mean),
      magneticHeightKm: new Complex(magneticHeightKm.mean),
    };
  }

  /** The two columns carry the current side by side, so V_I = j/⟨1/R⟩. */
  potentialKv(): number {
    return 1 / this.mean((side) => 1 / side.potentialKv());
  }

  /** Each side's field is in proportion to the common V_I. */
  groundFieldVPerM(): number {
    return this.potentialKv() * this.mean((side) => side.groundFieldVPerM() / side.potentialKv());
  }

  along(path: Path): this {
    const sides = this.sides.map((side) => side.along(path));
    const cavity =
      this.paths.get(path) ?? (new DayNightCavity(sides, this.zones, this.radiusKm, path.announced) as this);
    this.paths.set(path, cavity);
    return cavity;
  }

  addLgSigma(row: Float64Array, heightKm: number, weight: number): void {
    this.sides.forEach((side, k) => side.addLgSigma(row, heightKm, weight * this.shares[k]));
  }

  addNu(row: Float64Array, frequencyHz: number, perRe: number, perIm: number): void {
    this.add('nu', row, frequencyHz, perRe, perIm);
  }

  addElectricHeight(row: Float64Array, frequencyHz: number, perRe: number, perIm: number): void {
    this.add('electricHeightKm', row, frequencyHz, perRe, perIm);
  }

  addMagneticHeight(row: Float64Array, frequencyHz: number, perRe: number, perIm: number): void {
    this.add('magneticHeightKm', row, frequencyHz, perRe, perIm);
  }

  addPotential(row: Float64Array, weight: number): void {
    const potentialKv = this.potentialKv();
    this.sides.forEach((side, k) =>
      side.addPotential(row, weight * this.shares[k] * (potentialKv / side.potentialKv()) ** 2),
    );
  }

  addGroundField(row: Float64Array, weight: number): void {
    const potentialKv = this.potentialKv();
    this.addPotential(row, (weight * this.groundFieldVPerM()) / potentialKv);
    this.sides.forEach((side, k) => {
      const perField = (weight * this.shares[k] * potentialKv) / side.potentialKv();
      side.addGroundField(row, perField);
      side.addPotential(row, (-perField * side.groundFieldVPerM()) / side.potentialKv());
    });
  }

  private mean(value: (side: ProfileCavity) => number): number {
    return this.shares[0] * value(this.sides[0]) + this.shares[1] * value(this.sides[1]);
  }

  private add(
    quantity: MeanQuantity,
    row: Float64Array,
    frequencyHz: number,
    perRe: number,
    perIm: number,
  ): void {
    const { wave, sides, i, slopes } = this.solvedAt(frequencyHz);
    const ofSides = (slopes[quantity] ??= meanSlopes(wave, quantity));
    for (let side = 0; side < 2; side++)
      for (let k = 0; k < 2; k++) {
        const { re, im } = ofSides[side][k];
        addComplex(
          row,
          sides[side].curves[k],
          sides[side].places[i],
          perRe * re + perIm * im,
          perIm * re - perRe * im,
        );
      }
  }

  private solvedAt(frequencyHz: number): Solved {
    if (!this.waves.has(frequencyHz))
      this.solve(this.announced.placeOf.has(frequencyHz) ? this.announced : new Frequencies([frequencyHz]));
    return this.waves.get(frequencyHz) as Solved;
  }

  private solve({ risingHz }: Frequencies): void {
    const sides = this.sides.map((side) => side.curves(risingHz));
    risingHz.forEach((frequencyHz, i) => {
      const ofSides = sides.map(({ curves, places }) => ({
        nu: valueAt(curves[0], places[i]),
        electricHeightKm: valueAt(curves[1], places[i]),
      }));
      const wave = meanWave(this.zones, ofSides, (wavenumberPerKm(frequencyHz) * this.radiusKm) ** 2);
      this.waves.set(frequencyHz, { wave, sides, i, slopes: {} });
    });
  }
}
