import { SolveError, underKey } from '../common/errors.js';
import { argMax } from '../common/numbers.js';
import { TasksStopped, type Runner } from '../common/tasks.js';
import { searchMinima, type Search } from '../inverse/search/search.js';
import { searchWarnings } from '../inverse/fit.js';
import { isFree, startValues, type ParameterSpec } from '../model/parameters.js';
import type { ProblemConfig } from '../inverse/problem-schema.js';
import { Problem } from '../inverse/problem.js';
import { valueAt, withValue } from '../model/config-path.js';
import { profileBlocks, profilePlace, type Model } from '../model/model.js';
import { disturbanceName, type ProfileConfig } from '../model/profile-schema.js';
import { storedProfile, topKm, type StoredProfile } from '../profile/nodes.js';
import { independentPointsOf } from '../targets/target.js';
import { untiedFrom, withUnusedFixed } from './knee-ties.js';
import { missedTargets, startingAt, targetsMisfit, type RefitOutcome, type TargetsMisfit } from './refit.js';
import type { StudyOf } from './study-schemas.js';

const GROUND_LG_SIGMA = { start: -13.8, min: -15, max: -12 };
/** Knees keep this far from the ground and the top. */
const MARGIN_KM = 1;

export interface KneeModelResult extends RefitOutcome, Partial<TargetsMisfit> {
  knees: number;
  /** Those that `fit` gives for this model. */
  warnings?: string[];
  /** Without the deviates of other profiles' smooth curves, which all models have alike. */
  free_parameters?: number;
  /** χ² + p ln n, and χ² + 2p. */
  bic?: number;
  aic?: number;
  rank?: number;
  /** Absent in results of 0.2.0. */
  knees_km?: number[];
  profile?: StoredProfile;
}

export interface KneeCountResult {
  kind: 'knees';
  /** The profile whose layers were replaced, if it has a name. */
  of?: string;
  /** The numbers that were tied to what was replaced. Absent in results of 0.2.0, as is the next. */
  untied?: string[];
  /** The profile's smooth curves, which the knees replace too. */
  removed_curves?: string[];
  criterion: 'bic' | 'aic';
  independent_points: number;
  models: KneeModelResult[];
}

type Layer = { topKm: number; scaleHeightKm: number };

/** The same profile with one more knee, in the middle of its thickest layer: so more knees never fit worse. */
function withKneeAdded(layers: readonly Layer[]): Layer[] {
  const thicknessKm = layers.map((layer, i) => layer.topKm - (layers[i - 1]?.topKm ?? 0));
  const thickest = argMax(thicknessKm);
  return layers.toSpliced(thickest, 0, {
    ...layers[thickest],
    topKm: layers[thickest].topKm - thicknessKm[thickest] / 2,
  });
}

/** Throws a KeyError if it is not clear which profile is meant. */
export function replacedProfile({ of }: StudyOf<'knees'>, { profiles }: Model): number {
  return underKey(['of'], () => profilePlace(profiles, of));
}

export async function kneeCount(
  study: StudyOf<'knees'>,
  given: ProblemConfig,
  runner: Runner,
): Promise<KneeCountResult> {
  const { model } = Problem.from(given);
  const place = replacedProfile(study, model);
  const { order, build, geomagnetic } = model.profiles[place];
  const modelTopKm =
    study.top_km ?? order?.at(-1)?.at(startValues(model)) ?? topKm(build(startValues(model)));
  const { name: of, path, block } = profileBlocks(given)[place];
  // A free curve would follow the data with any number of knees.
  const curves = (block.disturbances ?? []).flatMap((one, i) => (one.kind === 'smooth' ? [{ one, i }] : []));
  const untied = untiedFrom(given, [
    [...path, 'layers'],
    [...path, 'parameters'],
    ...curves.map(({ i }) => [...path, 'disturbances', i]),
  ]);
  let { config } = untied;
  const from = (spec: ParameterSpec, start: number): ParameterSpec =>
    isFree(spec) ? { ...spec, start } : spec;
  const scaleHeightKm = isFree(study.scale_height_km) ? study.scale_height_km.start : study.scale_height_km;
  let layers: Layer[] = [{ topKm: modelTopKm, scaleHeightKm }];
  let points = 0;
  const models: KneeModelResult[] = [];
  for (let knees = 1; knees <= study.up_to; knees++) {
    layers = withKneeAdded(layers);
    const {
      ground_lg_sigma = GROUND_LG_SIGMA,
      disturbances,
      ...rest
    } = valueAt(config, path) as ProfileConfig;
    const profile: ProfileConfig = {
      ...rest,
      ...(geomagnetic && { geomagnetic }),
      ...{ from: undefined, source: undefined, height_km: undefined, lg_sigma: undefined },
      ...{ form: undefined, parameters: undefined, settings: undefined },
      // Under a curve a fixed ground value was only the centre of a prior.
      ground_lg_sigma:
        curves.length > 0 && typeof ground_lg_sigma === 'number'
          ? { start: ground_lg_sigma, min: ground_lg_sigma - 2, max: ground_lg_sigma + 2 }
          : ground_lg_sigma,
      layers: layers.map((layer, i) => ({
        top_km:
          i === knees ? modelTopKm : { start: layer.topKm, min: MARGIN_KM, max: modelTopKm - MARGIN_KM },
        scale_height_km: from(study.scale_height_km, layer.scaleHeightKm),
      })),
      disturbances: disturbances?.filter(({ kind }) => kind !== 'smooth'),
    };
    const onProgress = (done: number): void =>
      runner.onProgress?.((knees - 1) * study.starts + done, study.up_to * study.starts);
    const search = { ...config.search, starts: study.starts };
    const modelConfig = withUnusedFixed(withValue({ ...config, search }, path, profile) as ProblemConfig);
    let found: Search;
    try {
      found = await searchMinima(modelConfig, { ...runner, onProgress });
    } catch (error) {
      if (!(error instanceof SolveError)) throw error;
      models.push({ knees, status: 'failed', reason: error.message });
      continue;
    }
    const { problem, best, cutShort } = found;
    if (cutShort) throw new TasksStopped(cutShort);
    const fitted = problem.model.profiles[place];
    // The ground, then each layer's top and scale height.
    const numbers = fitted.variables.map((variable) => variable.at(best.values));
    layers = layers.map((_, i) => ({ topKm: numbers[2 * i + 1], scaleHeightKm: numbers[2 * i + 2] }));
    config = startingAt(modelConfig, problem.parameters, best.values);
    points = independentPointsOf(problem.targets);
    const misfit = targetsMisfit(problem, best.values);
    const free = problem.parameters.filter(({ curve }) => !curve).length;
    const missed = missedTargets(problem, best.values);
    models.push({
      knees,
      status: best.stop === 'minimum' ? 'ok' : 'not-converged',
      ...(missed.length > 0 && { missed_targets: missed }),
      warnings: searchWarnings(found, modelConfig),
      free_parameters: free,
      ...misfit,
      bic: misfit.chi2_targets + free * Math.log(Math.max(1, points)),
      aic: misfit.chi2_targets + 2 * free,
      knees_km: layers.slice(0, -1).map((layer) => layer.topKm),
      profile: storedProfile(fitted.build(best.values)),
    });
  }
  const score = (one: KneeModelResult): number => one[study.criterion] ?? Infinity;
  models
    .filter(({ status }) => status !== 'failed')
    .sort((a, b) => score(a) - score(b))
    .forEach((one, i) => (one.rank = i + 1));
  return {
    kind: 'knees',
    of,
    untied: untied.tied,
    removed_curves: curves.map(({ one }) => disturbanceName(one)),
    criterion: study.criterion,
    independent_points: points,
    models,
  };
}
