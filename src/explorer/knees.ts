import { InputError, unlessUnsolvable } from '../common/errors.js';
import { clamp, significant } from '../common/numbers.js';
import { counted } from '../common/wording.js';
import { greatestLgDifference } from '../inverse/search/minima.js';
import type { Config } from '../io/config/schema.js';
import { withValue, type Path } from '../model/config-path.js';
import { namesIn, parseExpression } from '../model/expression.js';
import { profileBlocks, profilePlace, type Model } from '../model/model.js';
import { isFree, startValues } from '../model/parameters.js';
import { layerName, MAX_LAYERS, type LayerConfig, type ProfileConfig } from '../model/profile-schema.js';
import type { Variable } from '../model/variables.js';
import { hybrid } from '../profile/hybrid.js';
import { kneeNodes } from '../profile/knees.js';
import { profileFromNodes, type Profile } from '../profile/nodes.js';
import { simplified } from '../profile/simplify.js';
import { freeAt, problemFor, withNote, withNumber, type Draft } from './draft.js';

/** Knees keep this far apart when they are moved by hand. */
const GAP_KM = 0.1;
/** The scale height of a uniform layer. */
const FLAT_KM = 1e9;

/** What a profile is without its ionosphere and disturbances: knees, or fixed nodes. After `from`, they are another profile's. */
export interface BaseProfile {
  model: Model;
  /** Those of the free parameters. */
  values: number[];
  path: Path;
  block: ProfileConfig;
  /** Each with its name written out, so that ties hold when the layers' places change. Empty for fixed nodes. */
  layers: (LayerConfig & { name: string })[];
  /** For each node from the ground up, its height, and the number that sets its lg σ: the ground's, then scale heights. */
  knees: { top?: Variable; setsSigma: Variable }[];
  /** Throws a SolveError if a tie leaves its range. */
  nodes(values?: readonly number[]): Profile;
}

export function baseProfile(config: Config, place: number): BaseProfile {
  const blocks = profileBlocks<ProfileConfig>(config);
  const { path, block } = blocks[place];
  if (block.from !== undefined) return baseProfile(config, profilePlace(blocks, block.from));
  const { model } = problemFor(config);
  const own = (key: string): Variable[] =>
    model.profiles[place].variables.filter(
      (one) => one.path.at(-1) === key && ['layers', key].includes(String(one.path[path.length])),
    );
  const [[ground], tops, scaleHeights] = ['ground_lg_sigma', 'top_km', 'scale_height_km'].map(own);
  const { layers = [], height_km, lg_sigma = [] } = block;
  const starts = startValues(model);
  return {
    model,
    values: starts,
    path,
    block,
    layers: layers.map((layer, i) => ({ ...layer, name: layerName(layer, i) })),
    knees: block.layers
      ? [ground, ...scaleHeights].map((setsSigma, node) => ({ top: tops[node - 1], setsSigma }))
      : [],
    nodes(values = starts) {
      if (!block.layers) return height_km ? profileFromNodes(height_km, lg_sigma) : hybrid;
      const [topsKm, scaleHeightsKm] = [tops, scaleHeights].map((list) => list.map((one) => one.at(values)));
      return kneeNodes({ groundLgSigma: ground.at(values), topsKm, scaleHeightsKm });
    },
  };
}

/** The scale height of the layer between two nodes. */
function scaleHeightKm({ heightsKm, lgSigma }: Profile, lower: number, upper = lower + 1): number {
  const rise = Math.LN10 * (lgSigma[upper] - lgSigma[lower]);
  return clamp((heightsKm[upper] - heightsKm[lower]) / rise, -FLAT_KM, FLAT_KM);
}

/** The block with a knee at every node, in place of its base profile. All that is new is free but the top height. */
export function kneesThrough(profile: Profile, block: ProfileConfig = {}): ProfileConfig {
  const replaced = ['source', 'origin', 'height_km', 'lg_sigma'];
  return {
    ...Object.fromEntries(Object.entries(block).filter(([key]) => !replaced.includes(key))),
    ...(profile.geomagnetic && { geomagnetic: profile.geomagnetic }),
    ground_lg_sigma: block.ground_lg_sigma ?? freeAt('ground_lg_sigma', profile.lgSigma[0]),
    layers: profile.heightsKm.slice(1).map((h, i, { length }) => ({
      name: `layer${i + 1}`,
      top_km: i === length - 1 ? h : freeAt('top_km', h),
      scale_height_km: freeAt('scale_height_km', scaleHeightKm(profile, i)),
    })),
  };
}

/** Moves a tied number by one of the free parameters that it follows, within its bounds, to make `miss` small. */
function movedThroughTie(
  draft: Draft,
  tied: Variable,
  miss: (values: readonly number[]) => number,
  spared: readonly number[] = [],
): Draft {
  const { model } = problemFor(draft.config);
  const tie = `${tied.name} is tied (${tied.spec as string})`;
  const followers = (j: number): number => model.variables.filter(({ uses }) => uses.includes(j)).length;
  const [j] = tied.uses.filter((k) => !spared.includes(k)).sort((a, b) => followers(a) - followers(b));
  const source = model.variables.find(({ index }) => index === j);
  if (!source) return withNote(draft, `${tie} to nothing that this move can change.`);
  const [{ min, max, start }, values] = [model.parameters[j], startValues(model)];
  const missAt = (value: number): number =>
    Math.abs(unlessUnsolvable(() => miss(values.with(j, value))) ?? Infinity);
  let best = start;
  for (let step = (max - min) / 4; step > 1e-9 * (max - min);) {
    const trials = [best - step, best + step].map((value) => clamp(value, min, max));
    const better = trials.find((value) => missAt(value) < missAt(best));
    if (better === undefined) step /= 2;
    else best = better;
  }
  return withNote(
    withNumber(draft, source, best),
    `${tie}, so this moves ${source.name} and all that follows it.`,
  );
}

/**
 * Moves one node, 0 being the ground. It stops short of its neighbours, and they stay unless a tie moves them.
 * @param heightKm undefined leaves it at its height
 */
export function withKneeMoved(
  draft: Draft,
  place: number,
  node: number,
  heightKm: number | undefined,
  lg: number,
): Draft {
  const base = (): BaseProfile => baseProfile(draft.config, place);
  const { knees, nodes } = base();
  const [before, { top, setsSigma }] = [nodes(), knees[node]];
  const [belowKm, oldKm, aboveKm = 10_000] = [-1, 0, 1].map((k) => before.heightsKm[node + k]);
  const km = clamp(heightKm ?? oldKm, Math.min(oldKm, belowKm + GAP_KM), Math.max(oldKm, aboveKm - GAP_KM));
  if (top && km !== oldKm)
    draft = top.isTied
      ? movedThroughTie(draft, top, (values) => top.at(values) - km)
      : withNumber(draft, top, km);

  const raised = base();
  const withLg = (profile: Profile, at: number, value: number): Profile => ({
    ...profile,
    lgSigma: profile.lgSigma.with(at, value),
  });
  draft = setsSigma.isTied
    ? movedThroughTie(draft, setsSigma, (values) => raised.nodes(values).lgSigma[node] - lg, top?.uses)
    : withNumber(
        draft,
        setsSigma,
        node === 0 ? lg : scaleHeightKm(withLg(raised.nodes(), node, lg), node - 1),
      );

  const above = knees.at(node + 1)?.setsSigma;
  if (!above) return draft;
  const followed = knees.slice(0, node + 1).some((knee) => knee.setsSigma.uses.includes(above.index));
  if (above.isTied || followed)
    return withNote(draft, `${above.name} is part of a tie, so the knees above move too.`);
  return withNumber(
    draft,
    above,
    scaleHeightKm(withLg(base().nodes(), node + 1, before.lgSigma[node + 1]), node),
  );
}

/** The draft with another block for its base profile. It refuses to drop a number that is part of a tie. */
function withBlock(
  draft: Draft,
  base: BaseProfile,
  block: ProfileConfig,
  dropped: BaseProfile['knees'],
): Draft {
  const names = dropped.flatMap(({ top, setsSigma }) => (top ? [top.name, setsSigma.name] : []));
  for (const { name, spec } of base.model.variables) {
    if (typeof spec !== 'string') continue;
    if ([name, ...namesIn(parseExpression(spec.replace('=', '')))].some((one) => names.includes(one)))
      throw new InputError(
        `This would break the tie of ${name} (${spec}). First type a number in its place.`,
      );
  }
  return {
    ...draft,
    config: withValue(draft.config, base.path, block) as Config,
    givenBounds: Object.fromEntries(
      Object.entries(draft.givenBounds).filter(([name]) => !names.includes(name)),
    ),
  };
}

/** Adds a knee on the profile as it is. */
export function withKneeAdded(draft: Draft, place: number, heightKm: number): Draft {
  const base = baseProfile(draft.config, place);
  const [{ layers, block }, { heightsKm }] = [base, base.nodes()];
  const i = heightsKm.findIndex((h) => h > heightKm) - 1;
  if (!layers[i] || layers.length >= MAX_LAYERS || heightsKm.some((h) => Math.abs(h - heightKm) < GAP_KM))
    throw new InputError(
      `There is no room for a knee at that height: it must lie between two others, and there can be ${MAX_LAYERS - 1}.`,
    );
  let copy = 1;
  while ([...layers, ...(block.disturbances ?? [])].some(({ name }) => name === `added${copy}`)) copy++;
  const spec = layers[i].scale_height_km;
  const added = {
    name: `added${copy}`,
    top_km: freeAt('top_km', heightKm),
    scale_height_km: typeof spec === 'number' ? freeAt('scale_height_km', spec) : spec,
  };
  return withBlock(draft, base, { ...block, layers: layers.toSpliced(i, 0, added) }, []);
}

/** Joins the two layers that meet at a node. The ground and the top stay. */
export function withKneeRemoved(draft: Draft, place: number, node: number): Draft {
  const base = baseProfile(draft.config, place);
  const { layers, block, knees } = base;
  if (node < 1 || node >= layers.length) return draft;
  const upper = knees[node + 1].setsSigma;
  const joined = upper.isTied
    ? withNote(draft, `${upper.name} keeps its tie, so the knees above may have moved.`)
    : withNumber(draft, upper, scaleHeightKm(base.nodes(), node - 1, node + 1));
  const kept = baseProfile(joined.config, place).layers.toSpliced(node - 1, 1);
  return withBlock(joined, base, { ...block, layers: kept }, [knees[node]]);
}

/** Replaces the base profile by the knees that matter most. Its ionosphere and disturbances stay. */
export function withFewKnees(draft: Draft, place: number, count: number): Draft {
  const base = baseProfile(draft.config, place);
  const simple = simplified(base.nodes(), count);
  const lost = base.layers.some((layer) =>
    [layer.top_km, layer.scale_height_km].some((spec) => isFree(spec) && spec.prior),
  );
  return withNote(
    withBlock(draft, base, kneesThrough(simple, base.block), base.knees),
    `Kept ${counted(simple.heightsKm.length - 2, 'knee')}, with the usual bounds${lost ? ' and no priors' : ''}; lg σ changed by up to ${significant(greatestLgDifference(simple, base.nodes()), 2)}.`,
  );
}
