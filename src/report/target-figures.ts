import type { TargetResult } from '../inverse/result.js';
import {
  COLOUR,
  FREQUENCY_AXIS,
  HEIGHT_AXIS,
  level,
  line,
  SIGMA_AXIS,
  withErrors,
  type Axis,
  type Figure,
  type Panel,
  type Series,
} from './content.js';
import { isComplex, partOf } from './fit-summary.js';

const RESIDUAL_AXIS: Axis = { title: '(model − observed) / error', key: 'residual_in_errors' };
/** More error bars than this would blot out the curve, so they become a band. */
const MAX_ERROR_BARS = 100;

interface Part {
  observed: number[];
  error: number[];
  models: { name: string; colour: number; predicted: number[]; residual: number[] }[];
}

function part(target: TargetResult, index: number, sign = 1): Part {
  const [observed, error] = [
    partOf(target.observed, index).map((value) => sign * value),
    partOf(target.error, index),
  ];
  const models = [
    { name: 'fit', colour: COLOUR.fit, values: target.predicted },
    ...(target.hybrid ? [{ name: 'hybrid', colour: COLOUR.hybrid, values: target.hybrid.predicted }] : []),
  ];
  return {
    observed,
    error,
    models: models.map(({ name, colour, values }) => {
      const predicted = partOf(values, index).map((value) => sign * value);
      return {
        name,
        colour,
        predicted,
        residual: predicted.map((value, i) => (value - observed[i]) / error[i]),
      };
    }),
  };
}

function observations(at: number[], { observed, error }: Part, spread: 'x' | 'y'): Series[] {
  const series = withErrors('observed ± 1 sd', at, observed, error, COLOUR.observed, spread);
  return at.length <= MAX_ERROR_BARS
    ? [series]
    : [
        { ...series, mark: 'band' },
        { ...series, mark: 'line', name: 'observed', low: undefined, high: undefined },
      ];
}

function modelCurve(name: string, x: number[], y: number[], colour: number): Series {
  return { ...line(name, x, y, colour), mark: x.length > 3 ? 'line' : 'points' };
}

function frequencyPanels(at: number[], data: Part, y: Axis): Panel[] {
  return [
    {
      x: FREQUENCY_AXIS,
      y,
      series: [
        ...observations(at, data, 'y'),
        ...data.models.map(({ name, predicted, colour }) => modelCurve(name, at, predicted, colour)),
      ],
    },
    {
      x: FREQUENCY_AXIS,
      y: { ...RESIDUAL_AXIS, title: 'Residual (sd)' },
      heightPx: 110,
      series: [
        level(at, 0),
        ...data.models.map(({ name, residual, colour }) => modelCurve(name, at, residual, colour)),
      ],
    },
  ];
}

function curveFigures(target: TargetResult, id: string): Figure[] {
  const { frequency_Hz, height_km, name } = target;
  const caption = (what: string): string =>
    `${name}: ${what}observed and predicted, and the residuals in units of the error.`;
  if (height_km) {
    const data = part(target, 0);
    const panel = (x: Axis, series: Series[]): Panel[] => [{ x, y: HEIGHT_AXIS, series }];
    return [
      {
        id,
        caption: `${name}: observed and predicted.`,
        panels: panel(SIGMA_AXIS, [
          ...observations(height_km, data, 'x'),
          ...data.models.map((model) => modelCurve(model.name, model.predicted, height_km, model.colour)),
        ]),
      },
      {
        id: `${id}-residuals`,
        caption: `${name}: residuals in units of the error.`,
        panels: panel(
          RESIDUAL_AXIS,
          data.models.map((model) => modelCurve(model.name, model.residual, height_km, model.colour)),
        ),
      },
    ];
  }
  if (!frequency_Hz) return [];
  if (!isComplex(target.observed))
    return [
      {
        id,
        caption: caption(''),
        panels: frequencyPanels(frequency_Hz, part(target, 0), { title: target.quantity, key: 'value' }),
      },
    ];
  return [
    {
      id: `${id}-re`,
      caption: caption('Re ν '),
      panels: frequencyPanels(frequency_Hz, part(target, 0), { title: 'Re ν', key: 'nu_re' }),
    },
    {
      id: `${id}-im`,
      caption: caption('−Im ν '),
      panels: frequencyPanels(frequency_Hz, part(target, 1, -1), { title: '−Im ν', key: 'minus_nu_im' }),
    },
  ];
}

/** All single values in one figure, on the common scale of their errors. */
function singleValuesFigure(targets: readonly TargetResult[]): Figure[] {
  const points = targets
    .filter((target) => !target.frequency_Hz && !target.height_km)
    .flatMap((target) => {
      const { models } = part(target, 0);
      return (target.point_names?.map((point) => `${target.name} ${point}`) ?? [target.name]).map(
        (name, i) => ({ name, residuals: models.map(({ residual }) => residual[i]) }),
      );
    });
  if (points.length === 0) return [];
  const rows = points.map((_, i) => i);
  const model = (name: string, k: number, colour: number): Series => ({
    name,
    mark: 'points',
    x: points.map(({ residuals }) => residuals[k] ?? null),
    y: rows,
    colour,
  });
  const series = [
    withErrors(
      'observed ± 1 sd',
      rows,
      rows.map(() => 0),
      rows.map(() => 1),
      COLOUR.observed,
      'x',
    ),
    model('fit', 0, COLOUR.fit),
    model('hybrid', 1, COLOUR.hybrid),
  ];
  const y = { title: '', key: 'target', categories: points.map(({ name }) => name) };
  return [
    {
      id: 'targets',
      caption: 'The single values: how far each prediction lies from the observation, in units of its error.',
      panels: [{ x: RESIDUAL_AXIS, y, series }],
    },
  ];
}

export function targetFigures(targets: readonly TargetResult[]): Figure[] {
  return [
    ...targets.flatMap((target, t) => curveFigures(target, `target-${t + 1}`)),
    ...singleValuesFigure(targets),
  ];
}
