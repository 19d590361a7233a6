import type { FitResult, TargetResult, TargetValues } from '../inverse/result.js';
import { canonicalKey } from '../model/config-path.js';
import {
  COLOUR,
  FREQUENCY_AXIS,
  HEIGHT_AXIS,
  level,
  line,
  MINUS_IM_NU_AXIS,
  profileColour,
  RE_NU_AXIS,
  SIGMA_AXIS,
  withErrors,
  type Axis,
  type Figure,
  type Panel,
  type Series,
} from './content.js';
import { BY_NAME } from './palette.js';
import { storedReference } from './reference.js';
import { isComplex, ofReference, partOf } from './targets-table.js';

const RESIDUAL_AXIS: Axis = { title: '(model − target) / error', key: 'residual_in_errors' };
/** More error bars than this would blot out the curve, so they become a band. */
const MAX_ERROR_BARS = 100;

/** A posterior's prediction has limits. */
type Predicted = TargetResult & { low_95?: TargetValues; high_95?: TargetValues };
/** A target, with what predicts it, and the name of the reference if one is drawn. */
type Shown = Predicted & { fitted: { name: string; colour: number }; referenceName?: string };

const given = ({ assumed }: Pick<TargetResult, 'assumed'>): string => (assumed ? 'assumed' : 'observed');

/** A model's values, and then their 95% limits if they have any. */
type Curves = number[][];

interface Part {
  assumed?: boolean;
  observed: number[];
  error: number[];
  models: { name: string; colour: number; predicted: Curves; residual: Curves }[];
}

function part(target: Shown, index: number, sign = 1): Part {
  const signed = (values: TargetValues): number[] => partOf(values, index).map((value) => sign * value);
  const [observed, error] = [signed(target.observed), partOf(target.error, index)];
  const [name, compared] = [target.referenceName, ofReference(target)];
  const models = [
    {
      ...target.fitted,
      values: [target.predicted, target.low_95, target.high_95].filter((values) => values !== undefined),
    },
    ...(name && compared ? [{ name, colour: COLOUR.hybrid, values: [compared.predicted] }] : []),
  ];
  return {
    assumed: target.assumed,
    observed,
    error,
    models: models.map(({ name, colour, values }) => {
      const predicted = values.map(signed);
      const residual = predicted.map((curve) => curve.map((value, i) => (value - observed[i]) / error[i]));
      return { name, colour, predicted, residual };
    }),
  };
}

function observations(at: number[], { observed, error, assumed }: Part, spread: 'x' | 'y'): Series[] {
  const series = withErrors(`${given({ assumed })} ± 1 sd`, at, observed, error, COLOUR.observed, spread);
  return at.length <= MAX_ERROR_BARS
    ? [series]
    : [
        { ...series, mark: 'band' },
        { ...series, mark: 'line', name: given({ assumed }), low: undefined, high: undefined },
      ];
}

function modelCurves(
  { models }: Part,
  what: 'predicted' | 'residual',
  at: number[],
  spread: 'x' | 'y',
): Series[] {
  return models.flatMap(({ name, colour, [what]: [values, low, high] }): Series[] => {
    const curve = spread === 'y' ? line(name, at, values, colour) : line(name, values, at, colour);
    const limits: Series[] = low ? [{ ...curve, name: `${name}, 95%`, item: name, low, high, spread }] : [];
    return at.length > 3
      ? [curve, ...limits.map((one): Series => ({ ...one, mark: 'band', opacity: 0.25 }))]
      : [{ ...(limits[0] ?? curve), mark: 'points' }];
  });
}

function frequencyPanels(at: number[], data: Part, y: Axis): Panel[] {
  return [
    {
      x: FREQUENCY_AXIS,
      y,
      series: [...observations(at, data, 'y'), ...modelCurves(data, 'predicted', at, 'y')],
    },
    {
      x: FREQUENCY_AXIS,
      y: { ...RESIDUAL_AXIS, title: 'Residual (sd)' },
      heightPx: 110,
      series: [level(at, 0), ...modelCurves(data, 'residual', at, 'y')],
    },
  ];
}

function curveFigures(target: Shown, id: string): Figure[] {
  const { frequency_Hz, height_km, name } = target;
  const quantity: Axis = { title: target.quantity, key: 'value' };
  const data = part(target, 0);
  if (height_km) {
    const x = target.quantity.startsWith('lg σ') && !target.minus ? SIGMA_AXIS : quantity;
    const series = [...observations(height_km, data, 'x'), ...modelCurves(data, 'predicted', height_km, 'x')];
    return [
      { id, caption: `${name}: ${given(target)} and predicted.`, panels: [{ x, y: HEIGHT_AXIS, series }] },
      {
        id: `${id}-residuals`,
        caption: `${name}: residuals in units of the error.`,
        panels: [{ x: RESIDUAL_AXIS, y: HEIGHT_AXIS, series: modelCurves(data, 'residual', height_km, 'x') }],
      },
    ];
  }
  if (!frequency_Hz) return [];
  const shows = `${given(target)} and predicted, and the residuals in units of the error.`;
  if (!isComplex(target.observed))
    return [{ id, caption: `${name}: ${shows}`, panels: frequencyPanels(frequency_Hz, data, quantity) }];
  return [
    {
      id: `${id}-re`,
      caption: `${name}: Re ν ${shows}`,
      panels: frequencyPanels(frequency_Hz, data, RE_NU_AXIS),
    },
    {
      id: `${id}-im`,
      caption: `${name}: −Im ν ${shows}`,
      panels: frequencyPanels(frequency_Hz, part(target, 1, -1), MINUS_IM_NU_AXIS),
    },
  ];
}

/** All single values in one figure, on the common scale of their errors. */
function singleValuesFigure(targets: readonly Shown[]): Figure[] {
  const points = targets
    .toSorted((a, b) => Number(a.assumed ?? false) - Number(b.assumed ?? false))
    .filter((target) => !target.frequency_Hz && !target.height_km)
    .flatMap((target) => {
      const { models } = part(target, 0);
      return (target.point_names?.map((point) => `${target.name} ${point}`) ?? [target.name]).map(
        (name, i) => ({
          name,
          assumed: target.assumed ?? false,
          fitted: target.fitted,
          residuals: models.map(({ residual }) => residual.map((curve) => curve[i])),
        }),
      );
    });
  if (points.length === 0) return [];
  const rows = points.map((_, i) => i);
  function model(name: string, k: number, colour: number): Series {
    const [x, low, high] = [0, 1, 2].map((curve) =>
      points.map(({ residuals, fitted }) =>
        k > 0 || fitted.name === name ? (residuals[k]?.[curve] ?? null) : null,
      ),
    );
    const series: Series = { name, mark: 'points', x, y: rows, colour };
    // Limits lie beside the target's own bar.
    return low.every((end) => end === null)
      ? series
      : { ...series, name: `${name}, 95%`, item: name, y: rows.map((i) => i + 0.25), low, high, spread: 'x' };
  }
  const [{ referenceName }] = targets;
  const series = [
    ...[...new Set(points.map(({ assumed }) => assumed))].map((assumed) => {
      const own = rows.filter((i) => points[i].assumed === assumed);
      const [zeros, ones] = [own.map(() => 0), own.map(() => 1)];
      const colour = assumed ? COLOUR.assumed : COLOUR.observed;
      return withErrors(`${given({ assumed })} ± 1 sd`, own, zeros, ones, colour, 'x');
    }),
    ...[...new Map(points.map(({ fitted }) => [fitted.name, fitted.colour]))].map(([name, colour]) =>
      model(name, 0, colour),
    ),
    ...(referenceName ? [model(referenceName, 1, COLOUR.hybrid)] : []),
  ];
  const y = { title: '', key: 'target', categories: points.map(({ name }) => name) };
  return [
    {
      id: 'targets',
      caption: 'The single values: how far each prediction lies from its target, in units of its error.',
      panels: [{ x: RESIDUAL_AXIS, y, series }],
    },
  ];
}

export function targetFigures(
  result: Pick<FitResult, 'reference' | 'radius_km'> & { targets: Predicted[]; profiles?: object },
): Figure[] {
  const referenceName = storedReference(result)?.name;
  const profileNames = Object.keys(result.profiles ?? {});
  const fittedOf = ({ of, minus, low_95 }: Predicted): Shown['fitted'] => {
    if (profileNames.length < 2)
      return { name: profileNames[0] ?? (low_95 === undefined ? 'fit' : 'posterior'), colour: COLOUR.fit };
    const k = profileNames.map(canonicalKey).indexOf(canonicalKey(of ?? ''));
    if (minus) return { name: `${of ?? 'mean cavity'} − ${minus}`, colour: BY_NAME };
    return k < 0
      ? { name: 'mean cavity', colour: profileColour(profileNames.length) }
      : { name: profileNames[k], colour: profileColour(k) };
  };
  const targets = result.targets.map((target) => ({ ...target, fitted: fittedOf(target), referenceName }));
  return [
    ...targets.flatMap((target, t) => curveFigures(target, `target-${t + 1}`)),
    ...singleValuesFigure(targets),
  ];
}
