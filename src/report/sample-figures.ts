import { hybrid } from '../profile/hybrid.js';
import type { Bands, Plots } from '../studies/sampling/summary.js';
import {
  COLOUR,
  HEIGHT_AXIS,
  line,
  SIGMA_AXIS,
  type Axis,
  type Figure,
  type Panel,
  type Series,
} from './content.js';

export function bandsFigures(bands: Bands): Figure[] {
  const { height_km, median } = bands;
  const series = (offset: readonly number[]): Series[] => {
    const relative = (values: readonly number[]): number[] => values.map((value, i) => value - offset[i]);
    const middle = line('median', relative(median), height_km, COLOUR.fit);
    const band = (level: 68 | 95, opacity: number): Series => ({
      ...middle,
      name: `${level}% band`,
      mark: 'band',
      spread: 'x',
      low: relative(bands[`low_${level}`]),
      high: relative(bands[`high_${level}`]),
      opacity,
    });
    const published = hybrid.lgSigma.slice(0, Math.floor(height_km[height_km.length - 1]) + 1);
    return [
      middle,
      line('hybrid', relative(published), hybrid.heightsKm.slice(0, published.length), COLOUR.hybrid),
      band(68, 0.3),
      band(95, 0.14),
    ];
  };
  return [
    {
      id: 'bands',
      caption: 'The posterior of lg σ at each height, beside the published hybrid.',
      panels: [{ x: SIGMA_AXIS, y: HEIGHT_AXIS, heightPx: 340, series: series(median.map(() => 0)) }],
    },
    {
      id: 'bands-relative',
      caption: 'The same, less the median. A difference of 0.3 is a factor of 2 in σ.',
      panels: [
        {
          x: { title: 'lg σ − median', key: 'lg_sigma_less_median' },
          y: HEIGHT_AXIS,
          heightPx: 340,
          series: series(median),
        },
      ],
    },
  ];
}

export function cornerFigure({ parameters, bins, marginals, pairs }: Plots): Figure {
  const axis = (j: number): Axis => {
    const [centres, half] = [bins[j], (bins[j][1] - bins[j][0]) / 2];
    return {
      title: parameters[j].replace(/\.(?=[^.]*$)/, '\n'),
      key: parameters[j],
      domain: [centres[0] - half, centres[centres.length - 1] + half],
    };
  };
  const panels = parameters.flatMap((_, i): Panel[] => [
    ...pairs[i].map((counts, j): Panel => ({
      x: axis(j),
      y: axis(i),
      series: [],
      cells: {
        x: bins[j],
        y: bins[i],
        values: counts,
        legend: { title: 'Draws', key: 'draws' },
        palette: 'density',
      },
    })),
    {
      x: axis(i),
      y: { title: '', key: 'share', domain: [0, 1.1 * Math.max(...marginals[i])] },
      series: [line('posterior', bins[i], marginals[i], COLOUR.fit)],
    },
  ]);
  return {
    id: 'corner',
    caption: 'The posterior of each parameter, on the diagonal, and of each pair; darker is likelier.',
    corner: true,
    panels,
  };
}

/** Two figures side by side, each with half of the parameters. */
export function traceFigures({ parameters, trace_steps, traces }: Plots): Figure[] {
  const panels = parameters.map((name, j): Panel => ({
    x: { title: 'Step of the last round', key: 'step' },
    y: { title: name.replace(/\.(?=[^.]*$)/, '\n'), key: name },
    heightPx: 110,
    series: traces[j].map((trace, c) => ({ ...line(`chain ${c + 1}`, trace_steps, trace, c), thin: true })),
  }));
  const half = Math.ceil(panels.length / 2);
  return [panels.slice(0, half), panels.slice(half)]
    .filter((part) => part.length > 0)
    .map((part, i) => ({
      id: `traces-${i + 1}`,
      caption: 'The first chains, thinned. Converged chains overlap, and none stays level for long.',
      panels: part,
    }));
}
