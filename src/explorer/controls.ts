import { messageOf } from '../common/errors.js';
import { argMax, significant } from '../common/numbers.js';
import { counted } from '../common/wording.js';
import { Problem } from '../inverse/problem.js';
import { STOP_REASONS } from '../inverse/warnings.js';
import { problemOf, type Config } from '../io/config/schema.js';
import { isYaml } from '../io/profile-source.js';
import { profileTableOptions } from '../model/fields.js';
import type { ProfileTableOptions } from '../model/measurements/data-source.js';
import { withStartValues } from '../model/parameters.js';
import { withCurveCleared } from './curve.js';
import { byId, html, say } from './dom.js';
import { configToFit, problemFor } from './draft.js';
import type { Editor } from './editor.js';
import { startFit, type FitMessage } from './fitting.js';
import { withFewKnees } from './knees.js';
import { download, pickedFiles, savedFiles } from './open-save.js';
import { draftOf } from './source.js';

const SIMPLE_KNEES = 8;
/** For a config that has only one start, with which a search would be one descent. */
const USUAL_STARTS = 32;

function onClick(id: string, act: () => void): void {
  byId(id).addEventListener('click', act);
}

export function wireEditing(editor: Editor): void {
  onClick('undo', () => editor.step('undo'));
  onClick('redo', () => editor.step('redo'));
  onClick('remove', () => editor.removeKnee(editor.selected));
  onClick('add', () => {
    const { heightsKm } = editor.base.nodes();
    const thickest = argMax(heightsKm.slice(1).map((h, i) => h - heightsKm[i]));
    editor.addKnee((heightsKm[thickest] + heightsKm[thickest + 1]) / 2);
  });
  onClick('simplify', () => editor.edit((draft, place) => withFewKnees(draft, place, SIMPLE_KNEES)));
  onClick('clear-curve', () => editor.edit(withCurveCleared));
  byId('shown').addEventListener('change', () => {
    [editor.shown, editor.selected] = [byId<HTMLSelectElement>('shown').selectedIndex, -1];
    editor.draw();
  });
  for (const id of ['kernel', 'relative']) byId(id).addEventListener('change', () => editor.draw());
  document.addEventListener('keydown', (event) => {
    const key = event.key.toLowerCase();
    const typing = event.target instanceof HTMLInputElement && event.target.type === 'text';
    if (typing || !(event.ctrlKey || event.metaKey) || !['z', 'y'].includes(key)) return;
    event.preventDefault();
    editor.step(key === 'y' || event.shiftKey ? 'redo' : 'undo');
  });
}

function sayOutcome(end: FitMessage & { kind: 'done' }, starts: number | undefined): void {
  const work = starts ? counted(starts, 'start') : counted(end.iterations, 'iteration');
  const state = `${work}, χ² = ${significant(end.chi2)} with the priors`;
  if (!end.confirmed)
    return say(
      [
        `Stopped after ${state}, but a second, independent solver gives a different ν. Do not trust this result.`,
      ],
      'bad',
    );
  if (end.stop !== 'minimum')
    return say([`Did not converge after ${state}: ${STOP_REASONS[end.stop]}.`], 'caution');
  const rival =
    end.rivalChi2 === undefined
      ? 'No other minimum was found.'
      : `The next best minimum has χ² = ${significant(end.rivalChi2)}.`;
  say([
    `Converged after ${state}. ${starts ? rival : 'This is the nearest minimum; Search may find a better one.'}`,
  ]);
}

export function wireFitting(editor: Editor, script: string): void {
  let stop: (() => void) | undefined;
  function running(cancel: (() => void) | undefined): void {
    stop?.();
    stop = cancel;
    byId('fit').textContent = stop ? 'Cancel the fit' : 'Fit from here';
    byId<HTMLButtonElement>('search').disabled = stop !== undefined;
    byId('progress').hidden = !stop;
  }
  function start(search: boolean): void {
    const from = editor.draft;
    const config = problemOf(configToFit(from));
    if (config.targets.length === 0)
      return say(['No target is switched on, so there is nothing to fit.'], 'bad');
    const { parameters } = Problem.from(config);
    if (parameters.length === 0)
      return say(['Every parameter is locked, so there is nothing to fit.'], 'bad');
    const starts = config.search.starts > 1 ? config.search.starts : USUAL_STARTS;
    say([search ? 'Searching…' : 'Fitting…']);
    const cancel = startFit(
      script,
      { config: { ...config, search: { ...config.search, starts } }, search },
      (message) => {
        if (message.kind === 'starts') return say([`Searching: ${message.finished} of ${starts} starts.`]);
        if (message.kind !== 'step') running(undefined);
        if (message.kind === 'failed') return say([`The fit cannot start here. ${message.reason}`], 'bad');
        const fitted = parameters.map(({ name }, j) => ({ name, value: message.values[j] }));
        const moved = withStartValues(from.config, problemFor(from.config).parameters, fitted);
        editor.show({ ...from, config: moved }, editor.draft !== from);
        if (message.kind === 'done') return sayOutcome(message, search ? starts : undefined);
        say([
          `Fitting: ${counted(message.iterations, 'iteration')}, χ² = ${significant(message.chi2)} with the priors.`,
        ]);
      },
    );
    running(cancel);
  }
  editor.beforeEdit = () => stop && running(undefined);
  onClick('search', () => start(true));
  onClick('fit', () => {
    if (!stop) return start(false);
    running(undefined);
    say(['Cancelled. Undo takes back any steps that the fit has made.'], 'caution');
  });
}

/** @param usual the default config, which lends its targets to a config that has none */
export function wireFiles(editor: Editor, usual: Config): void {
  let opened = editor.draft;
  let picked: File[] = [];
  const options = byId<HTMLFormElement>('table-options');
  for (const name of ['below', 'height_unit', 'decimal', 'encoding'] as const) {
    const choices = ['', ...profileTableOptions[name].unwrap().options].map((one) => html('option', {}, one));
    options.append(html('label', {}, `${name} `, html('select', { name }, ...choices)));
  }
  async function open(files: File[]): Promise<void> {
    if (files.length === 0) return;
    picked = files;
    const warnings = new Set<string>();
    try {
      const { files: given, source } = await pickedFiles(files);
      const tableOptions = Object.fromEntries(
        [...new FormData(options)].filter(([, value]) => value !== ''),
      ) as Omit<ProfileTableOptions, 'columns'> & { columns?: string };
      const columns = tableOptions.columns?.split(',').map((name) => name.trim());
      // A table takes the place of a single profile, and meets the same targets.
      const { config } = editor.draft;
      const lender = config.profile && !isYaml(source) ? config : usual;
      const warn = (message: string): void => void warnings.add(message);
      opened = draftOf(source, { ...tableOptions, columns }, { files: given, warn }, lender);
      editor.edit(() => opened);
      say([`Opened ${source}.`, ...warnings], warnings.size > 0 ? 'caution' : 'good');
    } catch (error) {
      say([messageOf(error), ...warnings], 'bad');
    }
  }
  const picker = byId<HTMLInputElement>('picker');
  onClick('open', () => picker.click());
  picker.addEventListener('change', () => {
    options.reset();
    void open([...(picker.files ?? [])]).finally(() => (picker.value = ''));
  });
  options.addEventListener('change', () => void open(picked));
  options.addEventListener('submit', (event) => event.preventDefault());
  document.addEventListener('dragover', (event) => event.preventDefault());
  document.addEventListener('drop', (event) => {
    event.preventDefault();
    options.reset();
    void open([...(event.dataTransfer?.files ?? [])]);
  });
  onClick('reset', () => editor.edit(() => ({ ...opened })));
  for (const what of ['csv', 'appendix', 'config']) {
    onClick(`save-${what}`, () => {
      try {
        const { draft, shown } = editor;
        const files = savedFiles(draft, shown, what);
        const names = Object.keys(files);
        for (const name of names) download(name, files[name]);
        const together =
          names.length > 1 ? ' Let the browser save them all, and keep them in one folder.' : '';
        const left =
          what === 'config' && draft.off.length > 0
            ? `, without ${counted(draft.off.length, 'unticked target')}`
            : '';
        say([`Saved ${names.join(', ')}${left}.${together}`]);
      } catch (error) {
        say([`Nothing was saved. ${messageOf(error)}`], 'bad');
      }
    });
  }
}
