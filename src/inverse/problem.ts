import { SolveError, underKey, unlessUnsolvable } from '../common/errors.js';
import { addScaled, dot, shortLived, zeroRows } from '../common/numbers.js';
import { Frequencies, type Cavity, type LinearCavity } from '../model/cavity.js';
import { cavitiesAt, linearCavitiesAt } from '../model/cavities.js';
import type { ModelConfig } from '../model/model-schema.js';
import { cavityPlace, modelOf, type Model } from '../model/model.js';
import { differenceStep, type Parameter } from '../model/parameters.js';
import { priorResidual } from '../model/priors.js';
import type { Variable } from '../model/variables.js';
import { sameProfiles } from '../targets/differences.js';
import { buildTargets, type NamedTarget } from '../targets/kinds.js';
import { checkMagnetisedFrequencies } from './guides.js';
import { Misfit } from './misfit.js';
import type { ProblemConfig } from './problem-schema.js';

/** A target, with the variables that stand for its own parameters. */
export interface ProblemTarget extends NamedTarget {
  variables?: Record<string, Variable>;
}

interface Term {
  target: ProblemTarget;
  misfit: Misfit;
  /** The place of the cavity that it sees, and of the one whose prediction is subtracted. */
  of: number;
  minus: number | undefined;
  /** The place of its first residual. */
  first: number;
}

/** A model set against targets: residuals and their Jacobian, as functions of the free parameters. */
export class Problem {
  readonly parameters: Parameter[];
  readonly terms: Term[] = [];
  /** For each cavity, where its targets need ν, unless they have a path of their own. */
  readonly frequencies: Frequencies[];
  /** How many residuals the targets have. */
  readonly dataCount: number = 0;
  /** The places of the parameters that have a prior. */
  readonly withPrior: number[];
  private readonly cheapestFirst: Term[];
  private measured: Problem | undefined;

  constructor(
    readonly model: Model,
    readonly targets: readonly ProblemTarget[],
  ) {
    this.parameters = model.parameters;
    this.withPrior = model.parameters.flatMap(({ prior }, j) => (prior ? [j] : []));
    for (const [t, target] of targets.entries()) {
      const place = (key: 'of' | 'minus'): number =>
        underKey(['targets', t, key], () => cavityPlace(model, target[key]));
      const minus = target.minus === undefined ? undefined : place('minus');
      if (minus === place('of')) throw sameProfiles(['targets', t, 'minus']);
      this.terms.push({ target, misfit: new Misfit(target), of: place('of'), minus, first: this.dataCount });
      this.dataCount += target.observed.length;
    }
    const cost = ({ target }: Term): number =>
      target.solvesAlone ? 2 : Math.sign(target.frequenciesHz.length);
    this.cheapestFirst = this.terms.toSorted((a, b) => cost(a) - cost(b));
    checkMagnetisedFrequencies(this);
    const askedOf = (place: number): number[] =>
      this.targetsOf(place).flatMap((target) => (target.geomagnetic ? [] : target.frequenciesHz));
    const { profiles, dayNight } = model;
    const ofMean = dayNight ? askedOf(profiles.length) : [];
    this.frequencies = profiles.map((_, place) => {
      const asSide = place === dayNight?.day || place === dayNight?.night ? ofMean : [];
      return new Frequencies([...askedOf(place), ...asSide], asSide.length > 0);
    });
    if (dayNight) this.frequencies.push(new Frequencies(ofMean));
  }

  /** Throws a KeyError, with its path from the top of the config, for keys that do not fit together. */
  static from(config: ModelConfig & Pick<ProblemConfig, 'targets'>): Problem {
    const targets: ProblemTarget[] = buildTargets(config.targets, config.radius_km);
    const model = modelOf(config, (scope) =>
      targets.forEach((target, t) => {
        if (!target.parameters) return;
        const own = scope.within(target.name, 'targets', t, 'parameters');
        const variables = Object.entries(target.parameters).map(([key, spec]) => [
          key,
          own.number(key, spec),
        ]);
        target.variables = Object.fromEntries(variables) as Record<string, Variable>;
      }),
    );
    return new Problem(model, targets);
  }

  /** The same model, set against the targets that are not assumed. */
  withoutAssumed(): Problem {
    return (this.measured ??= new Problem(
      this.model,
      this.targets.filter(({ assumed }) => !assumed),
    ));
  }

  /** The targets that see the cavity at this place. */
  targetsOf(place: number): ProblemTarget[] {
    return this.terms.filter(({ of, minus }) => of === place || minus === place).map(({ target }) => target);
  }

  cavities(values: readonly number[]): Cavity[] {
    return cavitiesAt(this.model, values, this.frequencies);
  }

  /** Each target's predictions. Throws a SolveError unless all are finite. */
  predict(values: readonly number[], cavities: readonly Cavity[] = this.cavities(values)): number[][] {
    return this.terms.map((term) => prediction(term, cavities, values));
  }

  /** The targets' residuals alone. */
  dataResiduals(values: readonly number[]): Float64Array {
    return this.residuals(values).subarray(0, this.dataCount);
  }

  /** The targets' χ², or Infinity as soon as it is seen to exceed `limit`. */
  dataChi2(values: readonly number[], limit = Infinity): number {
    const cavities = this.cavities(values);
    const residuals = shortLived(this.dataCount);
    let chi2 = 0;
    for (const term of this.cheapestFirst) {
      if (chi2 > limit) return Infinity;
      const { first, misfit, target } = term;
      misfit.setResiduals(prediction(term, cavities, values), residuals, first);
      for (let i = first; i < first + target.observed.length; i++) chi2 += residuals[i] * residuals[i];
    }
    return chi2 > limit ? Infinity : chi2;
  }

  priorResiduals(values: readonly number[]): number[] {
    return this.withPrior.map((j) => priorResidual(this.parameters[j].prior ?? {}, values[j])[0]);
  }

  /** The targets' residuals, then the priors'. Their squares sum to the χ² that a fit lowers. */
  residuals(values: readonly number[], cavities: readonly Cavity[] = this.cavities(values)): Float64Array {
    const residuals = shortLived(this.dataCount + this.withPrior.length);
    for (const term of this.terms)
      term.misfit.setResiduals(prediction(term, cavities, values), residuals, term.first);
    this.withPrior.forEach((j, k) => {
      residuals[this.dataCount + k] = priorResidual(this.parameters[j].prior ?? {}, values[j])[0];
    });
    return residuals;
  }

  chi2(values: readonly number[]): number {
    const residuals = this.residuals(values);
    return dot(residuals, residuals);
  }

  /** The derivatives of `dataResiduals`, a row for each. */
  dataJacobian(values: readonly number[]): Float64Array[] {
    return this.jacobian(values).slice(0, this.dataCount);
  }

  /**
   * The derivatives of `residuals`: exact if the model has a chain rule, else by differences.
   * @param spare an earlier Jacobian that may be overwritten
   */
  jacobian(
    values: readonly number[],
    spare?: Float64Array[],
    cavities: readonly LinearCavity[] | undefined = linearCavitiesAt(this.model, values, this.frequencies),
  ): Float64Array[] {
    if (!cavities) return this.differences(values, (moved) => this.residuals(moved));
    const rows = spare ?? zeroRows(this.dataCount + this.withPrior.length, values.length);
    // All rows lie in one buffer.
    if (spare?.length) new Float64Array(spare[0].buffer).fill(0);
    for (const term of this.terms) {
      const own = rows.slice(term.first, term.first + term.target.observed.length);
      this.addDerivatives(term, cavities, values, own);
      term.misfit.scaleRows(own, () => prediction(term, cavities, values));
    }
    this.withPrior.forEach((j, k) => {
      rows[this.dataCount + k][j] = priorResidual(this.parameters[j].prior ?? {}, values[j])[1];
    });
    return rows;
  }

  /** The derivatives of any function by central differences; one-sided next to values that cannot be solved. */
  differences(
    values: readonly number[],
    evaluate: (values: readonly number[]) => ArrayLike<number>,
    places: Iterable<number> = values.keys(),
  ): Float64Array[] {
    const here = evaluate(values);
    const rows = zeroRows(here.length, values.length);
    for (const j of places) {
      const step = differenceStep(this.parameters[j], values[j]);
      const [below, above] = [-step, step].map((offset) =>
        unlessUnsolvable(() => evaluate(values.with(j, values[j] + offset))),
      );
      if (!below && !above)
        throw new SolveError(
          `The model cannot be solved on either side of ${this.parameters[j].name} = ${values[j]}.`,
        );
      const [low, high] = [below ?? here, above ?? here];
      rows.forEach((row, i) => (row[j] = (high[i] - low[i]) / (below && above ? 2 * step : step)));
    }
    return rows;
  }

  private addDerivatives(
    term: Term,
    cavities: readonly LinearCavity[],
    values: readonly number[],
    rows: Float64Array[],
  ): void {
    const { target, of, minus } = term;
    const add = (more: Float64Array[], factor: number): void =>
      rows.forEach((row, i) => addScaled(row, more[i], factor));
    if (!target.derivative)
      return add(
        this.differences(values, (moved) => prediction(term, this.cavities(moved), moved)),
        1,
      );
    const own = ownValues(target, values);
    target.derivative(cavities[of], rows, own);
    if (minus !== undefined) {
      const subtracted = zeroRows(rows.length, values.length);
      target.derivative(cavities[minus], subtracted, own);
      add(subtracted, -1);
    }
    if (!target.variables) return;
    // With the cavities held, only the target's own parameters move, and no solve is needed.
    const used = new Set(Object.values(target.variables).flatMap(({ uses }) => uses));
    add(
      this.differences(values, (moved) => prediction(term, cavities, moved), used),
      1,
    );
  }
}

export function ownValues({ variables }: ProblemTarget, values: readonly number[]): Record<string, number> {
  const own: Record<string, number> = {};
  for (const key in variables) own[key] = variables[key].at(values);
  return own;
}

function prediction(
  { target, of, minus }: Term,
  cavities: readonly Cavity[],
  values: readonly number[],
): number[] {
  const own = ownValues(target, values);
  const first = target.predict(cavities[of], own);
  const predicted =
    minus === undefined ? first : target.predict(cavities[minus], own).map((value, i) => first[i] - value);
  if (!predicted.every(Number.isFinite))
    throw new SolveError(`The profile gives no finite value for ${target.name}.`);
  return predicted;
}
