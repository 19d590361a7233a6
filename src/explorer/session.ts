import { InputError, messageOf, SolveError } from '../common/errors.js';
import { Charts } from './charts.js';
import { byId, html, setText } from './dom.js';
import { KneeTable } from './knee-table.js';
import { NumbersView } from './numbers-view.js';
import { ProfileView } from './profile-view.js';
import { readingsOf, sceneOf, type Readings, type Scene } from './readings.js';
import { nodesOf, withKneeAdded, withKneeRemoved, withNodeMoved, type Sketch } from './sketch.js';

const MOST_UNDONE = 500;
/** With more knees than this, the page offers to simplify. */
export const MANY_KNEES = 12;

/** The sketch, its history, and everything that is drawn from it. */
export class Session {
  selected = -1;
  /** Called before an edit by hand, so that a running fit can stop. */
  beforeEdit: () => void = () => undefined;
  private readonly past: Sketch[] = [];
  private readonly future: Sketch[] = [];
  private built: { setting: Sketch['setting']; scene: Scene } | undefined;
  private readonly charts = new Charts();
  private readonly kernel = byId<HTMLSelectElement>('kernel');
  private readonly numbers = new NumbersView((place, on) =>
    this.edit({
      ...this.sketch,
      off: on ? this.sketch.off.filter((t) => t !== place) : [...this.sketch.off, place],
    }),
  );
  private readonly table = new KneeTable({
    sketch: () => this.sketch,
    edit: (sketch) => this.edit(sketch),
    refuse: (reason) => {
      this.say([reason], 'bad');
      this.draw();
    },
  });
  private readonly profile = new ProfileView({
    move: (node, heightKm, lgSigma, continues) => {
      const top = this.sketch.layers[node - 1]?.top;
      this.edit(withNodeMoved(this.sketch, node, top?.locked ? top.value : heightKm, lgSigma), continues);
    },
    add: (heightKm) => this.addKnee(heightKm),
    remove: (node) => this.removeKnee(node),
    select: (node) => {
      this.selected = node;
      this.draw();
    },
  });

  constructor(public sketch: Sketch) {
    const layout = new ResizeObserver(() => {
      this.profile.measure();
      this.charts.measure();
      this.draw();
    });
    for (const id of ['profile', 're-nu', 'measured']) layout.observe(byId(id));
    this.draw();
  }

  /** An edit by hand. One that `continues` a gesture is undone together with the one before. */
  edit(sketch: Sketch, continues = false): void {
    this.beforeEdit();
    this.say([]);
    this.show(sketch, continues);
  }

  show(sketch: Sketch, continues: boolean): void {
    if (!continues && sketch !== this.sketch) this.past.splice(0, this.past.push(this.sketch) - MOST_UNDONE);
    this.future.length = 0;
    this.sketch = sketch;
    this.draw();
  }

  step(direction: 'undo' | 'redo'): void {
    this.beforeEdit();
    const [from, to] = direction === 'undo' ? [this.past, this.future] : [this.future, this.past];
    const sketch = from.pop();
    if (!sketch) return;
    to.push(this.sketch);
    this.sketch = sketch;
    this.say([]);
    this.draw();
  }

  addKnee(heightKm: number): void {
    const added = withKneeAdded(this.sketch, heightKm);
    if (!added)
      return this.say(
        ['There is no room for a knee at that height: it must lie between two others, and there can be 199.'],
        'bad',
      );
    this.edit(added.sketch);
    this.profile.focus(added.node);
  }

  removeKnee(node: number): void {
    this.edit(withKneeRemoved(this.sketch, node));
    this.profile.focus(Math.min(node, this.sketch.layers.length));
  }

  say(lines: readonly string[], tone: 'good' | 'caution' | 'bad' = 'good'): void {
    const status = byId('status');
    if (lines.length === 0 && !status.hasChildNodes()) return;
    status.replaceChildren(...lines.flatMap((line) => line.split('\n')).map((line) => html('p', {}, line)));
    status.className = tone;
  }

  draw(): void {
    const { sketch } = this;
    const scene = this.scene();
    let readings: Readings | undefined;
    let fault = '';
    try {
      readings = readingsOf(sketch, scene, this.kernel.selectedIndex - 1);
    } catch (error) {
      if (!(error instanceof SolveError || error instanceof InputError)) throw error;
      fault = `This profile cannot be solved. ${messageOf(error)} Move it back, or undo.`;
    }
    setText(byId('fault'), fault);
    this.profile.draw(nodesOf(sketch), readings, this.selected);
    this.charts.draw(scene, readings, sketch.off, byId<HTMLInputElement>('relative').checked);
    this.numbers.draw(scene, readings, sketch.off);
    this.table.draw(sketch, this.selected);
    byId<HTMLButtonElement>('undo').disabled = this.past.length === 0;
    byId<HTMLButtonElement>('redo').disabled = this.future.length === 0;
    byId<HTMLButtonElement>('remove').disabled = !(this.selected > 0 && this.selected < sketch.layers.length);
    byId('simplify').hidden = sketch.layers.length <= MANY_KNEES;
    byId('measured-card').hidden = !scene.targets.some(
      ({ kind }, t) => kind === 'spectrum' && !sketch.off.includes(t),
    );
  }

  private scene(): Scene {
    const { setting } = this.sketch;
    if (this.built?.setting === setting) return this.built.scene;
    const scene = sceneOf(setting);
    this.built = { setting, scene };
    this.kernel.replaceChildren(
      ...['nothing', ...scene.kernels.map(({ label }) => label)].map((label) => html('option', {}, label)),
    );
    this.kernel.selectedIndex = 1;
    byId('name').textContent = setting.name;
    document.title = `${setting.name} · kneefit explorer`;
    return scene;
  }
}
