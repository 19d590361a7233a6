import { KeyError } from '../common/errors.js';
import { clamp, dot, shortLivedCopy, stepsThrough } from '../common/numbers.js';
import { withCommas } from '../common/wording.js';
import { Move, type ChainBuilder } from '../profile/chain.js';
import { withCorrection } from '../profile/disturbances.js';
import { nodeBelow, type Profile } from '../profile/nodes.js';
import { correlationRoot } from '../profile/smooth-curve.js';
import type { FreeSpec } from './parameters.js';
import type { DisturbanceConfig } from './profile-schema.js';
import type { Scope, Variable } from './variables.js';

/** The work of a fit grows as the cube of this number. At the limit it takes minutes. */
const MAX_CURVE_POINTS = 300;
const STANDARD_NORMAL: FreeSpec = { start: 0, min: -10, max: 10, prior: { mean: 0, sd: 1 } };

/**
 * A Gaussian process added to lg σ: g = sd·taper·Lx at the heights of a grid, and linear between them.
 * The deviates x are parameters with standard normal priors, and L is the root of their correlations.
 */
export class SmoothCurve {
  readonly deviates: Variable[];
  private readonly sd: Variable;
  private readonly length: Variable;
  /** With `from_km` the first height is that one. It has no deviate, as the curve is 0 there. */
  private readonly heightsKm: number[];
  private readonly taper: number[];
  private latest: { lengthKm: number; rows: Float64Array[] } | undefined;

  /** @param profileTopKm the top of the profile under it, if that is known before the ties are followed */
  constructor(
    config: DisturbanceConfig & { kind: 'smooth' },
    scope: Scope,
    profileTopKm: number | undefined,
  ) {
    const { step_km: stepKm, top_km: topKm = profileTopKm, to_km: toKm, deviates } = config;
    const fromKm = config.from_km ?? (toKm === undefined ? undefined : 0);
    if (topKm === undefined)
      throw new KeyError(
        ['top_km'],
        'This key is missing. Give the top of the curve, because the top of the profile is not fixed.',
      );
    if (fromKm !== undefined && fromKm >= Math.min(topKm, toKm ?? Infinity))
      throw new KeyError(['from_km'], `Must lie below to_km, and below the top of the curve, ${topKm} km.`);
    const size =
      Math.ceil(topKm / stepKm) +
      1 -
      Math.floor((fromKm ?? 0) / stepKm) +
      scope.parameters.filter(({ curve }) => curve).length;
    if (size > MAX_CURVE_POINTS)
      throw new KeyError(
        ['step_km'],
        `With this step the smooth curves have ${withCommas(size)} points, which would take too long. The limit is ${MAX_CURVE_POINTS}. Take a longer step.`,
      );
    const grid = stepsThrough(0, topKm, stepKm).filter((h) => h > (fromKm ?? -1));
    if (Array.isArray(deviates) && deviates.length !== grid.length)
      throw new KeyError(
        ['deviates'],
        `This list has ${deviates.length} entries for the ${grid.length} heights of the curve. After a change of the grid, remove this key.`,
      );
    this.heightsKm = fromKm === undefined ? grid : [fromKm, ...grid];
    this.taper = grid.map((h) =>
      toKm === undefined ? 1 : clamp((h - (fromKm ?? 0)) / (toKm - (fromKm ?? 0)), 0, 1),
    );
    this.sd = scope.number('sd', config.sd, { range: 'positive', logarithmic: true });
    this.length = scope.number('length_km', config.length_km, { range: 'positive', logarithmic: true });
    this.deviates = grid.map((h, i) =>
      scope.number(
        `deviate_at_${h}_km`,
        (Array.isArray(deviates) ? deviates[i] : deviates) ?? STANDARD_NORMAL,
        { curve: scope.name, listLength: grid.length },
        ['deviates', i],
      ),
    );
  }

  readonly addTo = (profile: Profile, values: readonly number[]): Profile => {
    const x = shortLivedCopy(this.deviates.map((deviate) => deviate.at(values)));
    const sd = this.sd.at(values);
    return withCorrection(
      profile,
      this.heightsKm,
      this.rows(values).map((row) => sd * dot(row, x)),
    );
  };

  /** Adds the exact derivatives of lg σ at these nodes by the free deviates. */
  addTerms(chain: ChainBuilder, { heightsKm }: Profile, values: readonly number[]): void {
    const [rows, sd] = [this.rows(values), this.sd.at(values)];
    const grid = { heightsKm: this.heightsKm, lgSigma: [] };
    heightsKm.forEach((h, node) => {
      const i = nodeBelow(grid, h);
      const [below, above = below] = rows.slice(i, i + 2);
      const t =
        above === below
          ? 0
          : Math.max(0, (h - grid.heightsKm[i]) / (grid.heightsKm[i + 1] - grid.heightsKm[i]));
      above.forEach((entry, k) => {
        const { index } = this.deviates[k];
        if (index >= 0) chain.add(index, node, Move.LIFT, sd * ((1 - t) * (below[k] ?? 0) + t * entry));
      });
    });
  }

  /** taper·L, a row for each of the heights. */
  private rows(values: readonly number[]): Float64Array[] {
    const lengthKm = this.length.at(values);
    if (this.latest?.lengthKm !== lengthKm) {
      const { heightsKm, taper } = this;
      const rows = correlationRoot(heightsKm.slice(-taper.length), lengthKm);
      rows.forEach((row, i) => {
        for (let k = 0; k < row.length; k++) row[k] *= taper[i];
      });
      this.latest = {
        lengthKm,
        rows: heightsKm.length > rows.length ? [new Float64Array(0), ...rows] : rows,
      };
    }
    return this.latest.rows;
  }
}
