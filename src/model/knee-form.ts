import { ChainBuilder, TERM_SIZE, type NodeChain } from '../profile/chain.js';
import { kneeChain, kneeNodes, type Knees } from '../profile/knees.js';
import { lgSigmaAt, type Profile } from '../profile/nodes.js';
import { required } from './fields.js';
import type { CoordinateSystem, Form, Jump } from './form.js';
import type { Parameter } from './parameters.js';
import { drawFromPrior } from './priors.js';
import { layerName, type ProfileConfig } from './profile-schema.js';
import type { Scope, Variable } from './variables.js';

/** The scatter, in ln H, of the scale heights after a knee is moved. */
const SCALE_HEIGHT_JITTER = 0.4;

interface KneeVariables {
  ground: Variable;
  tops: Variable[];
  scaleHeights: Variable[];
}

export function kneeForm(config: ProfileConfig, outer: Scope): Form {
  const scope = outer.within(undefined);
  const layers = required(config.layers, 'layers', 'List the layers from the ground up.');
  const lgSigma = required(
    config.ground_lg_sigma,
    'ground_lg_sigma',
    'Give lg σ at the ground, such as -13.8.',
  );
  const own: KneeVariables = { ground: scope.number('ground_lg_sigma', lgSigma), tops: [], scaleHeights: [] };
  const { ground, tops, scaleHeights } = own;
  layers.forEach(({ top_km, scale_height_km }, i) => {
    const layer = scope.within(layerName(layers[i], i), 'layers', i);
    tops.push(layer.number('top_km', top_km, { range: 'height' }));
    scaleHeights.push(
      layer.number('scale_height_km', scale_height_km, { range: 'not zero', logarithmic: true }),
    );
  });
  function knees(values: readonly number[]): Knees {
    const topsKm: number[] = [];
    const scaleHeightsKm: number[] = [];
    for (let i = 0; i < tops.length; i++) {
      topsKm.push(tops[i].at(values));
      scaleHeightsKm.push(scaleHeights[i].at(values));
    }
    return { groundLgSigma: ground.at(values), topsKm, scaleHeightsKm };
  }
  const tied = scope.variables.some(({ isTied }) => isTied);
  const freeCount = scope.variables.filter(({ index }) => index >= 0).length;
  const [byParameter, byVariable] = [
    ({ index }: Variable): number => index,
    (variable: Variable): number => scope.variables.indexOf(variable),
  ].map((placeOf) => ({
    ground: placeOf(ground),
    tops: tops.map(placeOf),
    scaleHeights: scaleHeights.map(placeOf),
  }));

  function build(values: readonly number[]): Profile {
    const profile = kneeNodes(knees(values));
    const { heightsKm } = profile;
    const crossed = tied ? tops.findIndex((_, i) => heightsKm[i + 1] <= heightsKm[i]) : -1;
    if (crossed < 0) return profile;
    const [lower, upper] = [tops[crossed - 1] as Variable | undefined, tops[crossed]];
    throw (upper.isTied || !lower ? upper : lower).fault(
      `The knees cross: ${upper.name} is ${heightsKm[crossed + 1]} km, which is not above ${lower ? `${lower.name}, ${heightsKm[crossed]} km` : 'the ground'}.`,
    );
  }
  return {
    build,
    chain: (values) =>
      // If all free parameters are these and none is tied, there is nothing to follow.
      !tied && freeCount === values.length
        ? kneeChain(knees(values), byParameter, freeCount)
        : throughTies(kneeChain(knees(values), byVariable, scope.variables.length), scope.variables, values),
    order: tops,
    jump: tops.some(({ index }) => index >= 0) ? kneeJump(own, scope.parameters, build) : undefined,
    coordinates: !tied && scaleHeights.some(({ index }) => index >= 0) ? nodeCoordinates(own) : undefined,
  };
}

/** A chain by the free parameters, from one by these variables. */
function throughTies(
  { terms }: NodeChain,
  variables: readonly Variable[],
  values: readonly number[],
): NodeChain {
  const chain = new ChainBuilder(values.length);
  for (let at = 0; at < terms.length; at += TERM_SIZE) {
    const variable = variables[terms[at]];
    for (const j of variable.uses)
      chain.add(j, terms[at + 1], terms[at + 2], terms[at + 3] * variable.slope(values, j));
  }
  return chain.finish();
}

/**
 * Nearly the same profile with one knee somewhere else. Most false minima have a knee wasted where the
 * profile is straight, and no descent can carry it to where it is needed.
 */
function kneeJump(
  { tops, scaleHeights }: KneeVariables,
  parameters: Parameter[],
  build: Form['build'],
): Jump {
  const free = tops.filter(({ index }) => index >= 0);
  return (around, random, allowed) => {
    const profile = build(around);
    const moved = free[random.index(free.length)].index;
    const values = allowed(around.with(moved, drawFromPrior(parameters[moved], random)));
    const heightsKm = [0, ...tops.map((top) => top.at(values))];
    scaleHeights.forEach(({ index }, i) => {
      const rise = lgSigmaAt(profile, heightsKm[i + 1]) - lgSigmaAt(profile, heightsKm[i]);
      const chordKm = (heightsKm[i + 1] - heightsKm[i]) / (Math.LN10 * rise);
      if (index >= 0 && chordKm * around[index] > 0)
        values[index] = chordKm * Math.exp(SCALE_HEIGHT_JITTER * random.normal());
    });
    return allowed(values);
  };
}

/** Each free scale height is replaced by ln σ at its layer's top: the data's valleys are nearly straight here. */
function nodeCoordinates({ ground, tops, scaleHeights }: KneeVariables): CoordinateSystem {
  const groundLnSigma = (values: readonly number[]): number =>
    ground.index < 0 ? 0 : Math.LN10 * values[ground.index];
  const thicknessKm = (values: readonly number[], i: number): number =>
    tops[i].at(values) - (i > 0 ? tops[i - 1].at(values) : 0);
  return {
    toPoint(values) {
      const point = [...values];
      let lnSigma = groundLnSigma(values);
      scaleHeights.forEach((scaleHeight, i) => {
        lnSigma += thicknessKm(values, i) / scaleHeight.at(values);
        if (scaleHeight.index >= 0) point[scaleHeight.index] = lnSigma;
      });
      return point;
    },
    toValues(point) {
      const values = [...point];
      let lnSigma = groundLnSigma(point);
      scaleHeights.forEach((scaleHeight, i) => {
        const { index } = scaleHeight;
        if (index >= 0) values[index] = thicknessKm(point, i) / (point[index] - lnSigma);
        lnSigma = index >= 0 ? point[index] : lnSigma + thicknessKm(point, i) / scaleHeight.at(point);
      });
      return values;
    },
    lnVolume: (values) =>
      scaleHeights.reduce(
        (total, { index }, i) =>
          total + (index < 0 ? 0 : Math.log(values[index] ** 2 / thicknessKm(values, i))),
        0,
      ),
  };
}
