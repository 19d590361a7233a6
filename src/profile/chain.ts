import { doubles, vector } from '../common/numbers.js';
import type { NodeGradient, Profile } from './nodes.js';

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
  readonly terms: readonly number[];
}

export const NO_PARAMETERS: NodeChain = { parameterCount: 0, terms: doubles() };

/** The chain whose parameters are lg σ at each node. */
export function lgSigmaChain({ heightsKm }: Profile): NodeChain {
  return { parameterCount: heightsKm.length, terms: heightsKm.flatMap((_, i) => [i, i, Move.LIFT, 1]) };
}

/** A quantity's derivatives by the parameters, from those by the nodes. */
export function throughChain(
  { parameterCount, terms }: NodeChain,
  { perLgSigma, perKm }: NodeGradient,
): number[] {
  const fromHere = perLgSigma.slice();
  for (let i = fromHere.length - 2; i >= 0; i--) fromHere[i] += fromHere[i + 1];
  const perMove = [perLgSigma, fromHere, perKm];
  const row = vector(parameterCount, () => 0);
  for (let at = 0; at < terms.length; at += TERM_SIZE)
    row[terms[at]] += terms[at + 3] * perMove[terms[at + 2]][terms[at + 1]];
  return row;
}
