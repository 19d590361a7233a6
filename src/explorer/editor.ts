import { isEarth } from '../common/constants.js';
import { InputError, SolveError, unlessUnsolvable } from '../common/errors.js';
import { isFree } from '../model/parameters.js';
import { Charts } from './charts.js';
import { curveHandlesKm, curveNames, withCurvePulled } from './curve.js';
import { byId, html, say, setText } from './dom.js';
import { problemFor, type Draft } from './draft.js';
import { baseProfile, withKneeAdded, withKneeMoved, withKneeRemoved, type BaseProfile } from './knees.js';
import { NumbersView } from './numbers-view.js';
import { ParameterTables } from './parameter-tables.js';
import { predictionsOf, settingOf, type Predictions, type Setting } from './predictions.js';
import { ProfileView } from './profile-view.js';

const MOST_UNDONE = 500;
/** With more knees than this, the page offers to simplify. */
const MANY_KNEES = 12;

/** The draft, its history, and everything that is drawn from it. */
export class Editor {
  /** The node of the selected knee. */
  selected = -1;
  /** Called before an edit by hand, so that a running fit can stop. */
  beforeEdit: () => void = () => undefined;
  private readonly past: Draft[] = [];
  private readonly future: Draft[] = [];
  /** Every move of a gesture starts from this draft, so that the result does not depend on the way. */
  private beforeGesture: Draft;
  private built: { key: unknown[]; setting: Setting } | undefined;
  private readonly charts = new Charts();
  private readonly kernel = byId<HTMLSelectElement>('kernel');
  private readonly tables = new ParameterTables((change) => this.edit(change));
  private readonly numbers = new NumbersView((t, on) =>
    this.edit((draft) => ({
      ...draft,
      off: on ? draft.off.filter((other) => other !== t) : [...draft.off, t],
    })),
  );
  private readonly profile = new ProfileView({
    move: (node, heightKm, lgSigma, continues) =>
      this.edit((draft, place) => {
        const { top } = baseProfile(draft.config, place).knees[node];
        const locked = top && !top.isTied && !isFree(top.spec);
        return withKneeMoved(draft, place, node, locked ? undefined : heightKm, lgSigma);
      }, continues),
    pull: (heightKm, lgSigma, continues) =>
      this.edit((draft, place) => withCurvePulled(draft, place, heightKm, lgSigma), continues),
    add: (heightKm) => this.addKnee(heightKm),
    remove: (node) => this.removeKnee(node),
    select: (node) => {
      this.selected = node;
      this.draw();
    },
  });

  /** @param shown the place of the profile that is edited */
  constructor(
    public draft: Draft,
    public shown: number,
  ) {
    this.beforeGesture = draft;
    const layout = new ResizeObserver(() => {
      this.profile.measure();
      this.charts.measure();
      this.draw();
    });
    for (const id of ['profile', 're-nu', 'measured']) layout.observe(byId(id));
    this.draw();
    say(draft.notes, 'caution');
  }

  get base(): BaseProfile {
    return baseProfile(this.draft.config, this.shown);
  }

  /** An edit by hand. One that `continues` a gesture is undone together with the one before. If it is refused, the page says why. */
  edit(change: (draft: Draft, place: number) => Draft, continues = false): boolean {
    this.beforeEdit();
    if (!continues) this.beforeGesture = this.draft;
    try {
      const draft = change({ ...this.beforeGesture, notes: [] }, this.shown);
      problemFor(draft.config);
      say(draft.notes, 'caution');
      this.show(draft, this.draft !== this.beforeGesture);
      return true;
    } catch (error) {
      if (!(error instanceof InputError || error instanceof SolveError)) throw error;
      say([error.message], 'bad');
      this.draw();
      return false;
    }
  }

  show(draft: Draft, continues: boolean): void {
    if (!continues) this.past.splice(0, this.past.push(this.draft) - MOST_UNDONE);
    this.future.length = 0;
    this.draft = draft;
    this.draw();
  }

  step(direction: 'undo' | 'redo'): void {
    this.beforeEdit();
    const [from, to] = direction === 'undo' ? [this.past, this.future] : [this.future, this.past];
    const draft = from.pop();
    if (!draft) return;
    to.push(this.draft);
    this.draft = this.beforeGesture = draft;
    say([]);
    this.draw();
  }

  addKnee(heightKm: number): void {
    if (this.edit((draft, place) => withKneeAdded(draft, place, heightKm)))
      this.profile.focus(this.base.nodes().heightsKm.indexOf(heightKm));
  }

  removeKnee(node: number): void {
    if (this.edit((draft, place) => withKneeRemoved(draft, place, node)))
      this.profile.focus(Math.min(node, this.base.layers.length));
  }

  draw(): void {
    const { draft, selected } = this;
    if (this.shown >= problemFor(draft.config).model.profiles.length) this.shown = 0;
    const { shown, base } = this;
    const setting = this.setting();
    let predictions: Predictions | undefined;
    let fault = '';
    try {
      predictions = predictionsOf(draft, setting, shown, this.kernel.selectedIndex - 1);
    } catch (error) {
      if (!(error instanceof SolveError || error instanceof InputError)) throw error;
      fault = `This profile cannot be solved. ${error.message} Move it back, or undo.`;
    }
    setText(byId('fault'), fault);
    setText(byId('field-note'), predictions?.fieldNote ?? '');
    const [nodes, own] = [
      unlessUnsolvable(base.nodes),
      unlessUnsolvable(() => base.model.profiles[shown].build(base.values)),
    ];
    const [layerCount, hasCurve] = [base.layers.length, curveNames(base.model, shown).length > 0];
    const {
      ionosphere,
      disturbances = [],
      from,
    } = draft.config.profile ?? Object.values(draft.config.profiles ?? {})[shown];
    const isChanged = Boolean(ionosphere ?? from) || disturbances.length > 0;
    this.profile.draw(
      {
        own: own ?? nodes,
        base: isChanged ? nodes : undefined,
        knees: layerCount > 0 ? nodes : undefined,
        curveKm: own && hasCurve ? curveHandlesKm(own) : [],
        others: predictions?.profiles.filter((_, k) => k !== shown) ?? [],
        reference: setting.reference?.profile,
      },
      predictions,
      selected,
    );
    this.charts.draw(setting, predictions, shown, draft.off);
    this.numbers.draw(setting, predictions, draft.off);
    this.tables.draw(base, shown, selected);
    byId<HTMLButtonElement>('undo').disabled = this.past.length === 0;
    byId<HTMLButtonElement>('redo').disabled = this.future.length === 0;
    byId<HTMLButtonElement>('remove').disabled = !(selected > 0 && selected < layerCount);
    showOnly({
      add: layerCount > 0,
      remove: layerCount > 0,
      'knee-hint': layerCount > 0,
      simplify: layerCount === 0 || layerCount > MANY_KNEES,
      'clear-curve': hasCurve,
      'base-key': isChanged,
    });
  }

  /** Builds it anew, with the parts of the page that depend on it, after another config or profile is chosen. */
  private setting(): Setting {
    const { config } = this.draft;
    const key = [config.targets, config.name, config.reference, this.shown];
    if (this.built?.key.every((part, i) => part === key[i])) return this.built.setting;
    const setting = settingOf(config, this.shown);
    this.built = { key, setting };
    const { profiles, dayNight } = problemFor(config).model;
    const offer = (select: HTMLSelectElement, labels: string[], chosen: number): void => {
      select.replaceChildren(...labels.map((label) => html('option', {}, label)));
      select.selectedIndex = chosen;
    };
    offer(this.kernel, ['nothing', ...setting.kernels.map(({ label }) => label)], 1);
    offer(
      byId('shown'),
      profiles.map(({ name }) => name ?? ''),
      this.shown,
    );
    setText(byId('own-key'), profiles[this.shown].name ?? 'your profile');
    setText(byId('reference-key'), `reference: ${setting.reference?.name}`);
    for (const label of document.querySelectorAll('.of-shown'))
      setText(label, profiles.length > 1 ? `, ${profiles[this.shown].name}` : '');
    setText(byId('name'), config.name);
    document.title = `${config.name} · kneefit explorer`;
    showOnly({
      'shown-label': profiles.length > 1,
      'others-key': profiles.length > 1,
      'mean-key': dayNight !== undefined,
      'reference-key': setting.reference !== undefined,
      'hybrid-source': setting.reference?.name === 'hybrid',
      'observed-key': config.targets.length > 0,
      'relative-label': isEarth(config.radius_km),
    });
    return setting;
  }
}

/** Shows or hides the elements that have these ids. */
function showOnly(visible: Record<string, boolean>): void {
  for (const id in visible) byId(id).toggleAttribute('hidden', !visible[id]);
}
