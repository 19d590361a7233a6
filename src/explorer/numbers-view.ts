import { significant, sum } from '../common/numbers.js';
import { counted } from '../common/wording.js';
import { isMissed } from '../inverse/warnings.js';
import { chi2Text } from '../report/targets-table.js';
import { measurementText } from '../report/terminal.js';
import type { NamedTarget } from '../targets/kinds.js';
import { byId, html, setText, withSubscripts } from './dom.js';
import type { Predictions, Setting } from './predictions.js';

type Reading = 'chi2' | 'chi2_priors' | keyof Predictions['observables'];

const HEADLINES: [key: Reading, label: string, unit: string, digits: number][] = [
  ['chi2', 'Misfit χ²', '', 3],
  ['chi2_priors', 'Priors add', '', 2],
  ['potential_kV', 'V_I', ' kV', 4],
  ['ground_field_V_per_m', 'Ground field', ' V/m', 3],
  ['nu_re_8_Hz', 'Re ν, 8 Hz', '', 4],
  ['attenuation_76_Hz_dB_per_Mm', 'Loss, 76 Hz', ' dB/Mm', 3],
];

function observedText({ observed, error, quantity }: NamedTarget): string {
  if (observed.length > 1) return counted(observed.length, 'value');
  return measurementText(observed[0], error[0], quantity);
}

function predictedText(misfit: Predictions['misfits'][0] | undefined, points: number): string {
  if (typeof misfit !== 'object') return misfit ?? '–';
  if (misfit.predicted.length === 1) return significant(misfit.predicted[0]);
  return `${significant(Math.sqrt(misfit.chi2 / points), 2)} sd off`;
}

/** The headline numbers, and the table of targets with their switches. */
export class NumbersView {
  private readonly outputs = HEADLINES.map(([key, label]) => {
    const output = html('b', { 'data-reading': key });
    const ofShown = key.startsWith('chi2') ? '' : html('i', { class: 'of-shown' });
    byId('headlines').append(html('div', {}, html('span', {}, ...withSubscripts(label), ofShown), output));
    return output;
  });
  private rows: { toggle: HTMLInputElement; predicted: HTMLElement; chi2: HTMLElement; row: HTMLElement }[] =
    [];
  private setting: Setting | undefined;

  constructor(private readonly switchTarget: (place: number, on: boolean) => void) {}

  draw(setting: Setting, predictions: Predictions | undefined, off: readonly number[]): void {
    if (setting !== this.setting) this.build(setting);
    const readings = predictions && {
      ...predictions.observables,
      chi2: predictions.chi2.targets,
      chi2_priors: predictions.chi2.priors,
    };
    HEADLINES.forEach(([key, , unit, digits], k) => {
      const value = readings?.[key] ?? NaN;
      setText(this.outputs[k], Number.isFinite(value) ? `${significant(value, digits)}${unit}` : '–');
      this.outputs[k].dataset.value = Number.isFinite(value) ? String(value) : '';
    });
    this.rows.forEach(({ toggle, predicted, chi2, row }, t) => {
      const misfit = predictions?.misfits[t];
      const known = typeof misfit === 'object' ? misfit : undefined;
      const points = sum(setting.terms[t].target.weight);
      toggle.checked = !off.includes(t);
      setText(predicted, predictedText(misfit, points));
      setText(chi2, chi2Text(known?.chi2));
      row.className = !toggle.checked ? 'off' : known && isMissed(known.chi2, points) ? 'missed' : '';
    });
  }

  private build(setting: Setting): void {
    this.setting = setting;
    this.rows = setting.terms.map(({ target }, t) => {
      const toggle = html('input', { type: 'checkbox' });
      toggle.addEventListener('change', () => this.switchTarget(t, toggle.checked));
      const badge = target.assumed ? [' ', html('span', { class: 'assumed' }, 'assumed')] : [];
      const label = html('label', {}, toggle, ' ', target.name, ...badge);
      const heading = html('th', { scope: 'row', title: target.cite }, label);
      const [predicted, chi2] = [html('td'), html('td')];
      const row = html('tr', {}, heading, html('td', {}, observedText(target)), predicted, chi2);
      return { toggle, predicted, chi2, row };
    });
    byId('targets').replaceChildren(...this.rows.map(({ row }) => row));
  }
}
