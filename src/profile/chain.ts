import { shortLived, shortLivedCopy } from '../common/numbers.js';
import { nodeBelow, slopeAbove, type NodeGradient, type Profile } from './nodes.js';

/** What a parameter can do to a node. */
export const enum Move {
  /** Adds to its lg σ. */
  LIFT,
  /** Adds to its lg σ and to that of every node above it. */
  LIFT_FROM_HERE,
  /** Adds to its height in km, at fixed lg σ. */
  RAISE,
}

export const TERM_SIZE = 4;

/** The chain rule from a profile's nodes to whatever parameters made them. It is data, so that the kernel can apply it. */
export interface NodeChain {
  readonly parameterCount: number;
  /** Four numbers each: parameter, node, move, amount per unit of the parameter. Every parameter has one run of terms. */
  readonly terms: Float64Array;
}

export const NO_PARAMETERS: NodeChain = { parameterCount: 0, terms: new Float64Array(0) };

/** Collects terms in any order. */
export class ChainBuilder {
  private readonly runs: number[][];

  constructor(parameterCount: number) {
    this.runs = Array.from({ length: parameterCount }, () => []);
  }

  add(parameter: number, node: number, move: Move, amount: number): void {
    if (amount !== 0) this.runs[parameter].push(parameter, node, move, amount);
  }

  finish(): NodeChain {
    const { runs } = this;
    // Even a parameter that moves nothing needs a term.
    runs.forEach((run, parameter) => run.length === 0 && run.push(parameter, 0, Move.LIFT, 0));
    const terms = new Float64Array(runs.reduce((size, run) => size + run.length, 0));
    runs.reduce((at, run) => (terms.set(run, at), at + run.length), 0);
    return { parameterCount: runs.length, terms };
  }
}

/** The chain whose parameters are lg σ at each node. */
export function lgSigmaChain({ heightsKm }: Profile): NodeChain {
  const terms = Float64Array.from(heightsKm.flatMap((_, i) => [i, i, Move.LIFT, 1]));
  return { parameterCount: heightsKm.length, terms };
}

/** Adds to `row` a quantity's derivatives by the parameters, from those by the nodes. */
export function addThroughChain(
  row: Float64Array,
  { terms }: NodeChain,
  { perLgSigma, perKm }: NodeGradient,
  weight: number,
): void {
  const fromHere = shortLivedCopy(perLgSigma);
  for (let i = fromHere.length - 2; i >= 0; i--) fromHere[i] += fromHere[i + 1];
  const perMove = [perLgSigma, fromHere, perKm];
  for (let at = 0; at < terms.length; at += TERM_SIZE)
    row[terms[at]] += weight * terms[at + 3] * perMove[terms[at + 2]][terms[at + 1]];
}

/** The chain as a full table, from which the derivatives of lg σ at one height cost no pass over all nodes. */
export class NodeJacobian {
  private readonly size: number;
  /** For each node, the derivatives of its lg σ by the parameters. Then the same for the heights. */
  private readonly table: Float64Array;

  constructor(
    private readonly profile: Profile,
    { parameterCount: size, terms }: NodeChain,
  ) {
    const count = profile.heightsKm.length * size;
    const table = shortLived(2 * count);
    for (let at = 0; at < terms.length; at += TERM_SIZE) {
      const first = terms[at + 1] * size + terms[at];
      if (terms[at + 2] !== Move.LIFT_FROM_HERE)
        table[terms[at + 2] === Move.RAISE ? count + first : first] += terms[at + 3];
      else for (let place = first; place < count; place += size) table[place] += terms[at + 3];
    }
    this.size = size;
    this.table = table;
  }

  /** Adds weight·∂lg σ/∂p at a height. Raising a node acts there as lowering its lg σ by the slope would. */
  addLgSigma(row: Float64Array, heightKm: number, weight: number): void {
    const { profile, size, table } = this;
    const { heightsKm } = profile;
    const i = nodeBelow(profile, heightKm);
    const slope = slopeAbove(profile, i);
    const t = i + 1 < heightsKm.length ? (heightKm - heightsKm[i]) / (heightsKm[i + 1] - heightsKm[i]) : 0;
    for (let node = i; node <= (t === 0 ? i : i + 1); node++) {
      const share = weight * (node === i ? 1 - t : t);
      const lift = node * size;
      const raise = (heightsKm.length + node) * size;
      for (let j = 0; j < size; j++) row[j] += share * (table[lift + j] - slope * table[raise + j]);
    }
  }
}
