import { Complex } from 'complex.js';
import { EARTH_RADIUS_KM } from '../common/constants.js';
import { SolveError, unlessUnsolvable } from '../common/errors.js';
import { clamp, dot, extent, steps, sum } from '../common/numbers.js';
import { targetChi2 } from '../inverse/misfit.js';
import { Problem } from '../inverse/problem.js';
import type { Config } from '../io/config/schema.js';
import { cavitiesAt } from '../model/cavities.js';
import { Frequencies, type Cavity } from '../model/cavity.js';
import { profilesAt } from '../model/model.js';
import { startValues } from '../model/parameters.js';
import { referenceOf } from '../model/reference.js';
import { UniformCavity } from '../model/uniform-cavity.js';
import type { Dispersion } from '../physics/dispersion.js';
import { topWarning } from '../physics/profile-top.js';
import { lambdaFromNu } from '../physics/propagation.js';
import { uniformSourcePower } from '../physics/uniform-spectrum.js';
import { geomagneticText } from '../profile/geomagnetic.js';
import { profileFromStored, topKm, type Profile } from '../profile/nodes.js';
import { kernelNodes, nodeJacobian } from '../studies/kernels.js';
import { observeModel, type Observable } from '../studies/observables.js';
import { buildTarget, type NamedTarget, type TargetConfig } from '../targets/kinds.js';
import { problemFor, type Draft } from './draft.js';

export interface Curves {
  nu: Dispersion;
  power: number[];
}

/** What stays the same while numbers are edited. */
export interface Setting {
  radiusKm: number;
  terms: Problem['terms'];
  /** Of the charts of ν, of the spectrum, and of both. */
  frequenciesHz: number[];
  spectrumHz: number[];
  announced: Frequencies;
  reference: { name: string; profile: Profile; curves: Curves | undefined } | undefined;
  /** What can be shaded: one value of a target, or the root sum of squares of all. */
  kernels: { label: string; target: NamedTarget; row: number | 'all' }[];
}

export const PEAKS = ['peak_1_Hz', 'peak_2_Hz', 'peak_3_Hz'] as const;
const SHOWN = [
  'potential_kV',
  'ground_field_V_per_m',
  'nu_re_8_Hz',
  'electric_height_8_Hz_km',
  'magnetic_height_8_Hz_km',
  'attenuation_76_Hz_dB_per_Mm',
  ...PEAKS,
] as const satisfies Observable[];

/** The curves, the observables and the kernel are those of the shown profile. */
export interface Predictions extends Curves {
  profiles: Profile[];
  /** Of the mean of day and night, if the cavity has the two. */
  mean: Curves | undefined;
  observables: Record<(typeof SHOWN)[number], number | null>;
  /** Of each target; a string says why there is none. */
  misfits: ({ predicted: number[]; chi2: number } | string)[];
  /** Of the targets that are on, and of the priors. */
  chi2: { targets: number; priors: number };
  kernel: { heightsKm: readonly number[]; values: number[] } | undefined;
  /** What the reader must know of the geomagnetic field; empty without one. */
  fieldNote: string;
}

const nuAt = (f: number): TargetConfig => ({
  kind: 'dispersion',
  frequency_Hz: [f],
  nu_re: [1],
  nu_im: [-1],
  re_error: 1,
  im_error: 1,
});
const attenuationAt = (f: number): TargetConfig => ({
  kind: 'attenuation',
  frequency_Hz: f,
  dB_per_Mm: 1,
  error: 1,
});
const KERNELS: [label: string, asTarget: TargetConfig][] = [
  ['Re ν at 8 Hz', nuAt(8)],
  ['Re ν at 20 Hz', nuAt(20)],
  ['attenuation at 8 Hz', attenuationAt(8)],
  ['attenuation at 76 Hz', attenuationAt(76)],
  ['magnetic height at 8 Hz', { kind: 'magnetic-height', frequency_Hz: 8, km: 1, error: 1 }],
  ['ionospheric potential', { kind: 'potential', kV: 1, error: 1 }],
];

/** Whether a target belongs on a chart of ν: it measures both parts, or the attenuation. */
export function isCharted({ complex, quantity }: NamedTarget): boolean {
  return complex || quantity.endsWith('(dB/Mm)');
}

function curves(
  cavity: Cavity,
  { frequenciesHz, spectrumHz }: Pick<Setting, 'frequenciesHz' | 'spectrumHz'>,
): Curves {
  const { re, im } = cavity.nu(spectrumHz);
  return {
    nu: cavity.nu(frequenciesHz),
    power: spectrumHz.map((f, i) => uniformSourcePower(lambdaFromNu(new Complex(re[i], im[i])), f)),
  };
}

/** @param shown the place of the shown profile */
export function settingOf(config: Config, shown: number): Setting {
  const { model, targets, terms } = problemFor(config);
  const { radiusKm } = model;
  const scale = clamp(EARTH_RADIUS_KM / radiusKm, 0.01, 60);
  const drawnHz = targets.filter(isCharted).flatMap(({ frequenciesHz }) => frequenciesHz);
  const [lowHz, highHz] = extent([4 * scale, 85 * scale, ...drawnHz]);
  const grids = {
    frequenciesHz: steps(0, 60, 1).map((i) => Math.min(highHz, lowHz * (highHz / lowHz) ** (i / 60))),
    spectrumHz: steps(4 * scale, 36 * scale, 0.2 * scale),
  };
  const announced = new Frequencies(Object.values(grids).flat());
  const reference = referenceOf(config);
  const profile = reference && profileFromStored(reference);
  const cavity = profile && new UniformCavity(profile, { radiusKm, currentPaPerM2: 1 }, announced);
  const of = model.profiles[shown].name;
  return {
    ...grids,
    radiusKm,
    terms,
    announced,
    reference: cavity
      ? { name: reference.name, profile, curves: unlessUnsolvable(() => curves(cavity, grids)) }
      : undefined,
    kernels: [
      ...KERNELS.map(([label, target]) => ({
        label,
        target: buildTarget({ ...target, of }, radiusKm),
        row: 0,
      })),
      ...targets.map((target) => ({
        label: `target: ${target.name}`,
        target,
        row: target.observed.length > 1 ? ('all' as const) : 0,
      })),
    ],
  };
}

function kernelOf(
  { model }: Problem,
  shown: number,
  profile: Profile,
  { target, row }: Setting['kernels'][0],
): Predictions['kernel'] {
  const { nodes, thicknessKm } = kernelNodes(profile, Math.max(1, topKm(profile) / 150));
  const rows = nodeJacobian(new Problem(model, [target]), startValues(model), shown, nodes);
  const values = thicknessKm.map(
    (km, node) => (row === 'all' ? Math.sqrt(sum(rows.map((one) => one[node] ** 2))) : rows[row][node]) / km,
  );
  // The top node also stands for everything above it.
  return { heightsKm: nodes.heightsKm, values: values.with(-1, values[values.length - 2]) };
}

function fieldNote(profile: Profile, radiusKm: number): string {
  const atTop = topWarning('this profile', profile, radiusKm, [8]) ?? '';
  if (!profile.geomagnetic) return atTop;
  const kind = `σ is the conductivity along the geomagnetic field, and the waves travel in ${geomagneticText(profile.geomagnetic)}.`;
  return `${kind} ${atTop}`.trim();
}

/** Everything that the page shows of a draft. Throws a SolveError if its values make no profiles, or the shown one cannot be solved. */
export function predictionsOf(
  { config, off }: Draft,
  setting: Setting,
  shown: number,
  kernel: number,
): Predictions {
  const problem = problemFor(config);
  const { model } = problem;
  const values = startValues(model);
  const profiles = profilesAt(model, values);
  const charted = cavitiesAt(
    model,
    values,
    problem.frequencies.map(() => setting.announced),
  );
  const drawn = curves(charted[shown], setting);
  const cavities = problem.cavities(values);
  const misfits = problem.targets.map((target) => {
    try {
      const [predicted] = new Problem(model, [target]).predict(values, cavities);
      return { predicted, chi2: targetChi2(target, predicted) };
    } catch (error) {
      if (error instanceof SolveError) return error.message;
      throw error;
    }
  });
  const priors = problem.priorResiduals(values);
  const [observed] = observeModel(model, values, SHOWN, [shown]);
  return {
    ...drawn,
    profiles,
    mean: model.dayNight && unlessUnsolvable(() => curves(charted[profiles.length], setting)),
    observables: Object.fromEntries(SHOWN.map((key, k) => [key, observed[k]])) as Predictions['observables'],
    misfits,
    fieldNote: fieldNote(profiles[shown], model.radiusKm),
    chi2: {
      targets: sum(
        misfits.map((misfit, t) => (off.includes(t) ? 0 : typeof misfit === 'string' ? NaN : misfit.chi2)),
      ),
      priors: dot(priors, priors),
    },
    kernel:
      kernel in setting.kernels
        ? unlessUnsolvable(() => kernelOf(problem, shown, profiles[shown], setting.kernels[kernel]))
        : undefined,
  };
}
