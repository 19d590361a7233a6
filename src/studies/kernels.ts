import { argMax, dot, stepsThrough, sum } from '../common/numbers.js';
import { Problem } from '../inverse/problem.js';
import { ionosphericPotentialKv, potentialGradient } from '../physics/circuit.js';
import { dispersionWithJacobian } from '../physics/dispersion.js';
import { lgSigmaChain } from '../profile/chain.js';
import { topKm, withNodesAt, type Profile } from '../profile/nodes.js';
import type { Base } from './refit.js';
import type { StudyOf } from './study-schemas.js';

const MAP_FREQUENCIES = 32;
/** The heights that the paper names. */
const PAPER = { dcBelowKm: 15, acFrequencyHz: 8, acKm: [55, 95], nearKm: 10 };

/** In percent of the quantity, for a rise of lg σ by 1 over one km. A row for each frequency. */
export interface NuKernels {
  frequency_Hz: number[];
  re: number[][];
  im: number[][];
}

export interface KernelsResult {
  kind: 'kernels';
  height_km: number[];
  potential: number[];
  curves: NuKernels;
  map: NuKernels;
  /** In standard deviations of the target for the same rise. Of a curve, the root of the sum of squares. */
  targets: { name: string; kernel: number[] }[];
  /** The paper's claims, measured. */
  claims: {
    dc_below_km: number;
    dc_share: number;
    ac_frequency_Hz: number;
    near_km: number;
    /** For each height named: the nearest peak of the modulus of the kernel of ν, and the share of the modulus near that height. */
    ac: { paper_km: number; peak_km: number | null; share: number }[];
  };
}

/** A profile with nodes `stepKm` apart, and how thick a slab of air each node's lg σ stands for. */
export function slabs(profile: Profile, stepKm: number): { nodes: Profile; thicknessKm: number[] } {
  const nodes = withNodesAt(profile, stepsThrough(0, topKm(profile), stepKm));
  const h = nodes.heightsKm;
  return {
    nodes,
    thicknessKm: h.map((_, i) => (h[Math.min(i + 1, h.length - 1)] - h[Math.max(i - 1, 0)]) / 2),
  };
}

/** The problem in which lg σ at each node is a parameter. */
export function nodeProblem(
  { targets, planet }: Pick<Problem, 'targets' | 'planet'>,
  nodes: Profile,
): Problem {
  const model = {
    parameters: [],
    tops: [],
    scaleHeights: [],
    build: () => nodes,
    chain: () => lgSigmaChain(nodes),
  };
  return new Problem(model, targets, planet);
}

export function kernels(study: StudyOf<'kernels'>, { problem, values }: Base): KernelsResult {
  const { planet } = problem;
  const { nodes, thicknessKm } = slabs(problem.model.build(values), study.step_km);
  const heightsKm = [...nodes.heightsKm];
  const perKm = (value: (node: number) => number): number[] =>
    thicknessKm.map((km, node) => value(node) / km);

  function nuKernels(frequency_Hz: number[]): NuKernels & { modulus: number[][] } {
    const nu = dispersionWithJacobian(nodes, frequency_Hz, lgSigmaChain(nodes), planet);
    const at = (i: number, node: number, part: number): number =>
      nu.dNu[2 * (i * heightsKm.length + node) + part];
    return {
      frequency_Hz,
      re: nu.re.map((re, i) => perKm((node) => (100 * at(i, node, 0)) / re)),
      im: nu.im.map((im, i) => perKm((node) => (100 * at(i, node, 1)) / im)),
      modulus: nu.re.map((_, i) => perKm((node) => Math.hypot(at(i, node, 0), at(i, node, 1)))),
    };
  }
  const stored = ({ frequency_Hz, re, im }: NuKernels): NuKernels => ({ frequency_Hz, re, im });

  const { perLgSigma } = potentialGradient(nodes, planet.currentPaPerM2);
  const potential = perKm(
    (node) => (100 * perLgSigma[node]) / ionosphericPotentialKv(nodes, planet.currentPaPerM2),
  );
  const [lowHz, highHz] = study.band_Hz;
  const mapHz = Array.from({ length: MAP_FREQUENCIES }, (_, i) =>
    Number((lowHz * (highHz / lowHz) ** (i / (MAP_FREQUENCIES - 1))).toPrecision(6)),
  );

  const rows = nodeProblem(problem, nodes).dataJacobian([]);
  const targets = problem.targets.map(({ name, observed }) => {
    const own = rows.splice(0, observed.length);
    return {
      name,
      kernel: perKm((node) =>
        own.length === 1 ? own[0][node] : Math.sqrt(sum(own.map((row) => row[node] ** 2))),
      ),
    };
  });

  // A node on the edge of a range counts half.
  const shareWithin = (kernel: number[], lowKm: number, highKm: number): number =>
    dot(
      kernel,
      heightsKm.map(
        (h, node) =>
          (h < lowKm || h > highKm ? 0 : h === lowKm || h === highKm ? 0.5 : 1) * thicknessKm[node],
      ),
    ) / dot(kernel, thicknessKm);
  const [modulus] = nuKernels([PAPER.acFrequencyHz]).modulus;
  // The last node also stands for everything above it, so it is no peak.
  const peaksKm = heightsKm.filter(
    (_, i) =>
      i < heightsKm.length - 2 &&
      modulus[i] > 0.1 * modulus[argMax(modulus.slice(0, -1))] &&
      heightsKm.every(
        (h, k) =>
          k === heightsKm.length - 1 || Math.abs(h - heightsKm[i]) > PAPER.nearKm || modulus[k] <= modulus[i],
      ),
  );
  return {
    kind: 'kernels',
    height_km: heightsKm,
    potential,
    curves: stored(nuKernels(study.frequencies_Hz)),
    map: stored(nuKernels(mapHz)),
    targets,
    claims: {
      dc_below_km: PAPER.dcBelowKm,
      dc_share: shareWithin(potential, -Infinity, PAPER.dcBelowKm),
      ac_frequency_Hz: PAPER.acFrequencyHz,
      near_km: PAPER.nearKm,
      ac: PAPER.acKm.map((km) => ({
        paper_km: km,
        peak_km: peaksKm.at(argMax(peaksKm.map((h) => -Math.abs(h - km)))) ?? null,
        share: shareWithin(modulus, km - PAPER.nearKm, km + PAPER.nearKm),
      })),
    },
  };
}
