import { InputError, unlessUnsolvable } from '../common/errors.js';
import { significant } from '../common/numbers.js';
import { parseNumber } from '../io/tables/number.js';
import { isFree, type ParameterSpec } from '../model/parameters.js';
import type { Variable } from '../model/variables.js';
import { byId, html, setText } from './dom.js';
import { boundsText, checkConfig, problemFor, withLock, withNumber, type Draft } from './draft.js';
import { baseProfile, withKneeMoved, withKneeRemoved, type BaseProfile } from './knees.js';

/** What the tables show: every number by its name, the values of the free ones, and the knees' lg σ. */
interface Numbers {
  variables: Map<string, Variable>;
  values: readonly number[];
  lgSigma: readonly number[];
}

type Change = (draft: Draft, place: number) => Draft;

function specText(spec: ParameterSpec): string {
  if (!isFree(spec)) return typeof spec === 'string' ? 'tied' : 'fixed';
  const { mean, sd, median, factor } = spec.prior ?? {};
  const prior = sd
    ? `, prior ${mean} ± ${sd}`
    : factor
      ? `, prior median ${median} and factor ${factor}`
      : '';
  return boundsText(spec) + prior;
}

/** Writing only what has changed spares the browser's layout, and what is being typed. */
function setValue(input: HTMLInputElement, value: number | string): void {
  if (input.dataset.value === String(value)) return;
  input.dataset.value = String(value);
  input.value = typeof value === 'string' ? value : significant(value, 5);
  input.size = Math.max(6, input.value.length);
}

function variableOf(draft: Draft, name: string): Variable {
  return problemFor(draft.config).model.variables.find((one) => one.name === name) as Variable;
}

/** The knees as numbers, the top first as in the figure, and all other numbers that the shown profile depends on. */
export class ParameterTables {
  private updates: ((numbers: Numbers) => void)[] = [];
  /** Equal for tables that have the same rows. */
  private rows: string | undefined;

  constructor(private readonly edit: (change: Change) => void) {}

  draw(base: BaseProfile, place: number, selected: number): void {
    const { model, knees } = base;
    const inKnees = new Set(knees.flatMap(({ top, setsSigma }) => [top, setsSigma]));
    const others = [
      ...model.profiles[place].variables,
      ...model.variables.filter(({ path }) => path[0] !== 'profile' && path[0] !== 'profiles'),
    ].filter((one) => !inKnees.has(one) && one.path.at(-2) !== 'deviates');
    const rows = JSON.stringify([...inKnees, ...others].map((one) => one?.name));
    if (rows !== this.rows) this.build(base, others);
    this.rows = rows;
    const numbers = {
      variables: new Map(model.variables.map((one) => [one.name, one])),
      values: base.values,
      lgSigma: unlessUnsolvable(base.nodes)?.lgSigma ?? [],
    };
    for (const update of this.updates) update(numbers);
    [...byId('knees').children].forEach((row, i) =>
      row.classList.toggle('selected', knees.length - 1 - i === selected),
    );
  }

  /** A field that takes a number, or = and an expression. */
  private input(
    label: string,
    write: (draft: Draft, place: number, value: number | string) => Draft,
  ): HTMLInputElement {
    const input = html('input', { type: 'text', size: 6, 'aria-label': label, autocomplete: 'off' });
    input.addEventListener('change', () => {
      const text = input.value.trim();
      delete input.dataset.value;
      this.edit((draft, place) => {
        const value = text.startsWith('=') ? text : parseNumber(text);
        if (value === undefined) throw new InputError(`${label}: "${text}" is not a number.`);
        const changed = write(draft, place, value);
        checkConfig(changed.config);
        return changed;
      });
    });
    return input;
  }

  /** A number with its lock, or a tie with its value. `bounds` is an element that shows its bounds and prior. */
  private cell(label: string, { name }: Variable, node?: number, bounds?: Element): HTMLElement {
    const input = this.input(label, (draft, place, value) => {
      const variable = variableOf(draft, name);
      if (node === undefined || typeof value === 'string' || variable.isTied)
        return withNumber(draft, variable, value);
      const { heightsKm, lgSigma } = baseProfile(draft.config, place).nodes();
      if (node === 0) return withKneeMoved(draft, place, 0, 0, value);
      const [lowKm, highKm] = [heightsKm[node - 1], heightsKm[node + 1] ?? 10_000];
      if (value > lowKm && value < highKm) return withKneeMoved(draft, place, node, value, lgSigma[node]);
      throw new InputError(
        `${label}: it must lie between ${significant(lowKm)} and ${significant(highKm)} km, as knees cannot cross.`,
      );
    });
    const lock = html('input', { type: 'checkbox', 'aria-label': `Lock ${label}` });
    lock.addEventListener('change', () =>
      this.edit((draft) => withLock(draft, variableOf(draft, name), lock.checked)),
    );
    const tiedValue = html('output', { 'aria-label': `Value of ${label}` });
    const lockLabel = html(
      'label',
      { class: 'lock', title: 'Keep this value fixed during a fit' },
      lock,
      html('span', {}, 'lock'),
    );
    const cell = html('td', {}, input, lockLabel, tiedValue);
    this.updates.push(({ variables, values }) => {
      const variable = variables.get(name) as Variable;
      const [{ spec, isTied }, value] = [variable, unlessUnsolvable(() => variable.at(values)) ?? NaN];
      setValue(input, typeof spec === 'string' ? spec : value);
      setText(tiedValue, isTied ? significant(value, 5) : '');
      cell.classList.toggle('tied', isTied);
      lock.checked = !isFree(spec);
      input.title = `${name}: ${specText(spec)}`;
      if (bounds) setText(bounds, specText(spec));
    });
    return cell;
  }

  private lgSigmaCell(label: string, node: number): HTMLElement {
    const input = this.input(label, (draft, place, value) => {
      if (typeof value === 'string')
        throw new InputError(`${label} follows from the other numbers, so it cannot be tied.`);
      return withKneeMoved(draft, place, node, undefined, value);
    });
    this.updates.push(({ lgSigma }) => setValue(input, lgSigma[node] ?? NaN));
    return html('td', {}, input);
  }

  private removeButton(name: string, node: number): HTMLElement {
    const label = `Remove the knee at the top of ${name}`;
    const button = html(
      'button',
      { type: 'button', class: 'remove', 'aria-label': label, title: label },
      '×',
    );
    button.addEventListener('click', () => this.edit((draft, place) => withKneeRemoved(draft, place, node)));
    return button;
  }

  private build({ knees, layers, path }: BaseProfile, others: readonly Variable[]): void {
    this.updates = [];
    const row = (name: string, ...cells: Node[]): HTMLElement =>
      html('tr', {}, html('th', { scope: 'row', title: name }, name), ...cells);
    const kneeRows = knees.map(({ top, setsSigma }, node) => {
      if (!top)
        return row('ground', html('td'), this.cell('ground lg σ', setsSigma, 0), html('td', { colspan: 2 }));
      const { name } = layers[node - 1];
      return row(
        name,
        this.cell(`${name} top (km)`, top, node),
        this.lgSigmaCell(`${name} lg σ`, node),
        this.cell(`${name} scale height (km)`, setsSigma),
        html('td', {}, node < layers.length ? this.removeButton(name, node) : ''),
      );
    });
    byId('knees').replaceChildren(...kneeRows.reverse());
    setText(byId('knees-title'), path.length > 1 ? `Knees of ${path[1]}` : 'Knees');
    byId('knees-card').hidden = knees.length === 0;
    byId('others').replaceChildren(
      ...others.map((variable) => {
        const bounds = html('td', { class: 'hint' });
        return row(variable.name, this.cell(variable.name, variable, undefined, bounds), bounds);
      }),
    );
  }
}
