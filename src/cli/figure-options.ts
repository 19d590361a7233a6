import type { ArgumentsCamelCase, InferredOptionTypes } from 'yargs';
import { InputError } from '../common/errors.js';
import { parseNumber } from '../io/tables/number.js';
import type { FigureOptions } from '../library/figures.js';
import { flag, inGroup, numberFlag, repeatedFlag, textFlag, type Flag } from './options.js';

function rangeFlag(name: string, describe: string): Flag<(number | string)[]> {
  return flag(describe, (text) => {
    const ends = text.split(',').map((end) => end.trim());
    if (ends.length !== 2 || ends.includes(''))
      throw new InputError(
        `--${name} takes the two ends with a comma between them, such as 40,90, not "${text}".`,
      );
    return ends.map((end) => parseNumber(end) ?? end);
  });
}

const width = numberFlag(
  'width-mm',
  'The width on the page, or one-column (84) or two-column (174)',
  30,
  1000,
);

export const figureOptions = {
  ...inGroup('All figures:', {
    config: textFlag('config', 'A YAML file whose figures block is used in place of that of the run'),
    font: textFlag('font', 'sans, serif, the name of an installed font, or a .ttf or .otf file'),
    overlay: repeatedFlag('A PROFILE to draw over σ(h), or "{source: FILE, label: TEXT, column: NAME}"'),
    reference: { describe: '--no-reference leaves the reference out', type: 'boolean' } as const,
  }),
  ...inGroup('All figures, or only that of --figure:', {
    'width-mm': flag(width.describe, (text) =>
      /^(one|two)-column$/i.test(text) ? text : width.coerce(text),
    ),
    'font-size-pt': numberFlag('font-size-pt', 'The size of the labels; 8 by default', 4, 36),
    hide: repeatedFlag('Leave out this curve, named as in the legend'),
    label: repeatedFlag('Give a curve a new label, as OLD=NEW'),
    legend: { describe: '--no-legend leaves the legend out', type: 'boolean' } as const,
  }),
  ...inGroup('One figure:', {
    figure: textFlag('figure', 'The figure to change, by the name of its files, such as profile'),
    'height-mm': numberFlag('height-mm', 'The height on the page', 30, 1000),
    'x-range': rangeFlag('x-range', 'The ends of the horizontal axis, as LOW,HIGH'),
    'y-range': rangeFlag('y-range', 'The ends of the vertical axis, as LOW,HIGH'),
    'x-label': flag('The label of the horizontal axis', (text) => text),
    'y-label': flag('The label of the vertical axis', (text) => text),
    curve: repeatedFlag('Draw only this curve'),
  }),
};

function labelPair(text: string): [string, string] {
  // A curve's own name may contain " = ".
  const [, old, label] = /^(.*?\S)=(.+)$/s.exec(text) ?? [];
  if (old === undefined)
    throw new InputError(`--label takes OLD=NEW, such as "fit=This work", not "${text}".`);
  return [old, label];
}

function givenOf(settings: object): object | undefined {
  const given = Object.entries(settings).filter(([, value]) => value !== undefined);
  return given.length > 0 ? Object.fromEntries(given) : undefined;
}

/** The flags as keys of a `figures` block. */
export async function figureSettings(
  flags: ArgumentsCamelCase<InferredOptionTypes<typeof figureOptions>>,
): Promise<FigureOptions> {
  const { labelledProfile } = await import('./labelled-profiles.js');
  const { font, reference, figure } = flags;
  const own = givenOf({
    width_mm: flags.widthMm,
    height_mm: flags.heightMm,
    font_size_pt: flags.fontSizePt,
    x_range: flags.xRange,
    y_range: flags.yRange,
    x_label: flags.xLabel,
    y_label: flags.yLabel,
    curves: flags.curve,
    hide: flags.hide,
    labels: flags.label && Object.fromEntries(flags.label.map(labelPair)),
    legend: flags.legend,
  });
  const overlay = flags.overlay && (await Promise.all(flags.overlay.map(labelledProfile)));
  return {
    figures: givenOf({ font, reference, overlay }),
    byFigure: (own ?? figure) ? { [figure ?? 'all']: own ?? {} } : undefined,
  };
}
