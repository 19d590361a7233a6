import { extent } from '../common/numbers.js';
import { eachProfile } from '../model/model.js';
import type { SampleResult } from '../studies/sampling/result.js';
import type { Bands, Plots } from '../studies/sampling/summary.js';
import {
  bandAbout,
  COLOUR,
  HEIGHT_AXIS,
  line,
  profileColour,
  SIGMA_AXIS,
  type Axis,
  type Figure,
  type Panel,
  type Series,
} from './content.js';
import { sigmaFigure } from './profile-sections.js';
import { referenceAt, referenceLines, storedReference } from './reference.js';
import { stackedTitle } from './symbols.js';

function bandSeries(name: string, bands: Bands, level: 68 | 95, colour: number): Series {
  const median = line(name, bands.median, bands.height_km, colour);
  return bandAbout(median, bands[`low_${level}`], bands[`high_${level}`], level === 68 ? 0.3 : 0.18);
}

/** The same series, less the median at its heights. */
function lessMedian(series: Series, { median }: Bands): Series {
  const less = (values: Series['x']): Series['x'] =>
    values.map((value, i) => (value === null ? null : value - median[i]));
  return {
    ...series,
    x: less(series.x),
    low: series.low && less(series.low),
    high: series.high && less(series.high),
  };
}

export function bandsFigures(result: SampleResult): Figure[] {
  const [profiles, reference] = [eachProfile(result), storedReference(result)];
  const several = profiles.length > 1;
  const beside = referenceLines(reference);
  const together = sigmaFigure(
    'bands',
    undefined,
    'The posterior of each profile: its median and its 95% band at each height.',
    [
      ...profiles.map(({ key = '', bands }, k) => line(key, bands.median, bands.height_km, profileColour(k))),
      ...beside,
      ...profiles.map(({ key, bands }, k) => bandSeries(`${key}, 95% band`, bands, 95, profileColour(k))),
    ],
  );
  const singly = profiles.flatMap(({ key, bands, prior_bands: prior }, k) => {
    const [name, colour] = [several ? key : undefined, profileColour(k)];
    const median = line(name ?? 'median', bands.median, bands.height_km, colour);
    const spreads = [
      ...(prior ? [{ ...bandSeries('prior, 95% band', prior, 95, COLOUR.observed), opacity: 0.08 }] : []),
      bandSeries('68% band', bands, 68, colour),
      bandSeries('95% band', bands, 95, colour),
    ];
    const atBands = reference
      ? [{ ...beside[0], x: referenceAt(reference, bands.height_km), y: bands.height_km }]
      : [];
    // A wide prior must not set the scale.
    const own = atBands.flatMap((series) => lessMedian(series, bands).x.map((lg) => Math.abs(lg ?? 0)));
    const reach = Math.max(...own, ...bands.high_95.map((high, i) => high - bands.low_95[i]), 0.01);
    const [least, most] = extent([...bands.low_95, ...bands.high_95, ...(reference?.lg_sigma ?? [])]);
    const behind = prior ? ' The grey band is what the priors allow without any target.' : '';
    return [
      sigmaFigure(
        'bands',
        name,
        `The posterior of lg σ at each height.${behind}`,
        [median, ...beside, ...spreads],
        { ...SIGMA_AXIS, domain: [Math.floor(least) - 1, Math.ceil(most)] },
      ),
      sigmaFigure(
        'bands-relative',
        name,
        'The same, minus the median. A difference of 0.3 is a factor of 2 in σ.',
        [median, ...atBands, ...spreads].map((series) => lessMedian(series, bands)),
        { title: 'lg σ − median', key: 'lg_sigma_less_median', domain: [-reach, reach] },
      ),
    ];
  });
  return [...(several ? [together] : []), ...singly];
}

/** The effective sample size of lg σ at each height, if the sampler was judged on it. */
export function mixingFigures(result: SampleResult): Figure[] {
  const series = eachProfile(result).flatMap(({ key = 'lg σ', height_diagnostics: at }, k) =>
    at?.height_km.length ? line(key, at.effective_size, at.height_km, profileColour(k)) : [],
  );
  const x: Axis = { title: 'Effective sample size', key: 'effective_size', scale: 'log' };
  const caption =
    'The effective sample size of lg σ at each height: the number of independent draws that would give the same precision.';
  return series.length > 0
    ? [{ id: 'effective-size', caption, panels: [{ x, y: HEIGHT_AXIS, series }] }]
    : [];
}

export function cornerFigure({ parameters, bins, marginals, pairs }: Plots): Figure {
  const axis = (j: number): Axis => {
    const [centres, half] = [bins[j], (bins[j][1] - bins[j][0]) / 2];
    return {
      title: stackedTitle(parameters[j]),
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
    caption:
      'The posterior of each parameter (on the diagonal) and of each pair. Darker cells are more probable.',
    corner: true,
    panels,
  };
}

/** Two figures side by side, each with half of the parameters. */
export function traceFigures({ parameters, trace_steps, traces }: Plots): Figure[] {
  const panels = parameters.map((name, j): Panel => ({
    x: { title: 'Step after warm-up', key: 'step' },
    y: { title: stackedTitle(name), key: name },
    heightPx: 110,
    series: traces[j].map((trace, c) => ({ ...line(`chain ${c + 1}`, trace_steps, trace, c), thin: true })),
  }));
  const half = Math.ceil(panels.length / 2);
  return [panels.slice(0, half), panels.slice(half)]
    .filter((part) => part.length > 0)
    .map((part, i) => ({
      id: `traces-${i + 1}`,
      caption:
        'Traces of the first chains, thinned. Converged chains overlap, and none stays at one value for long.',
      panels: part,
    }));
}
