import { clamp, extent } from '../common/numbers.js';
import { powerOfTen } from '../report/palette.js';
import { lgSigmaAt, topKm, type Profile } from '../profile/nodes.js';
import { Axes, type AxisSpec } from './axes.js';
import { byId, Layer, setAttributes, svg, withSubscripts } from './dom.js';
import type { Predictions } from './predictions.js';

/** How near a finger or a pointer must come to a knee to take it. */
const REACH_PX = 22;
/** As the swatches in page.css. */
const SHADE = { raises: '230 159 0', lowers: '0 158 115' };
const KEY_STEP = { km: 0.5, lgSigma: 0.05, withShift: 5 };

export interface ProfileActions {
  /** `continues` is true for all but the first move of one gesture, which is undone as a whole. */
  move(node: number, heightKm: number, lgSigma: number, continues: boolean): void;
  pull(heightKm: number, lgSigma: number, continues: boolean): void;
  add(heightKm: number): void;
  remove(node: number): void;
  select(node: number): void;
}

function axisSpecs(profiles: readonly Profile[]): [AxisSpec, AxisSpec] {
  const lg = profiles.flatMap(({ lgSigma }) => lgSigma).map((value) => clamp(value, -1000, 1000));
  const [low, high] = extent([-14.5, -0.5, ...lg]);
  return [
    {
      title: 'Conductivity σ (S/m)',
      domain: [Math.floor(low - 0.5), Math.ceil(high + 0.5)],
      label: powerOfTen,
    },
    {
      title: 'Height (km)',
      domain: [0, Math.max(110, 10 * Math.ceil(0.105 * Math.max(...profiles.map(topKm))))],
    },
  ];
}

export interface ProfileLines {
  own: Profile | undefined;
  /** The same without its ionosphere and disturbances, if it has any. */
  base: Profile | undefined;
  knees: Profile | undefined;
  /** The heights at which a smooth curve can be pulled. */
  curveKm: number[];
  others: Profile[];
  reference: Profile | undefined;
}

/** The profile, with points to drag: its knees, and then those of its smooth curve. */
export class ProfileView {
  private readonly element = byId<SVGSVGElement>('profile');
  private readonly still = new Layer(this.element);
  private readonly moving = new Layer(this.element);
  private readonly handles = this.element.appendChild(svg('g'));
  private size = this.element.getBoundingClientRect();
  private points: { heightKm: number; lgSigma: number; isKnee: boolean }[] = [];
  private axes: Axes | undefined;
  /** `offset` is from the pointer to the knee, in pixels. The axes stand still during a drag. */
  private drag: { node: number; offset: [number, number]; moved: boolean } | undefined;

  constructor(private readonly actions: ProfileActions) {
    const { element } = this;
    element.addEventListener('pointerdown', (event) => this.take(event));
    element.addEventListener('pointermove', (event) => this.follow(event));
    for (const end of ['pointerup', 'pointercancel']) element.addEventListener(end, () => this.release());
    // Only a touch on a knee drags: anywhere else the page must still scroll.
    element.addEventListener('touchstart', (event) => this.drag && event.preventDefault(), {
      passive: false,
    });
    element.addEventListener('dblclick', (event) => {
      const node = this.nodeNear(event, 10);
      if (node !== undefined) actions.remove(node);
      else if (this.axes && this.points[0]?.isKnee)
        actions.add(Number(this.axes.valuesAt(...this.pixelOf(event))[1].toFixed(1)));
    });
  }

  measure(): void {
    this.size = this.element.getBoundingClientRect();
  }

  focus(node: number): void {
    (this.handles.children[node] as SVGElement | undefined)?.focus({ preventScroll: true });
  }

  draw(lines: ProfileLines, predictions: Predictions | undefined, selected: number): void {
    const { own, base, knees, curveKm, others, reference } = lines;
    if (!own) return;
    const kneeCount = knees?.heightsKm.length ?? 0;
    this.points = [
      ...(knees?.heightsKm.map((heightKm, i) => ({ heightKm, lgSigma: knees.lgSigma[i], isKnee: true })) ??
        []),
      ...curveKm.map((heightKm) => ({ heightKm, lgSigma: lgSigmaAt(own, heightKm), isKnee: false })),
    ];
    if (!this.drag || !this.axes)
      this.axes = new Axes(this.size, ...axisSpecs([own, knees ?? own, ...others]));
    const { axes } = this;
    const heights = [
      ['Re H_C', predictions?.observables.electric_height_8_Hz_km],
      ['Re H_L', predictions?.observables.magnetic_height_8_Hz_km],
    ] as const;
    const marks = heights.flatMap(([name, km]) =>
      km == null
        ? []
        : [
            svg('path', { class: 'height', d: `M${axes.left},${axes.y(km)}H${axes.right}` }),
            svg(
              'text',
              { class: 'note', x: axes.left + 6, y: axes.y(km) - 5 },
              ...withSubscripts(`${name} = ${km.toFixed(1)} km`, (letter) =>
                svg('tspan', { 'baseline-shift': 'sub', 'font-size': '75%' }, letter),
              ),
            ),
          ],
    );
    this.shade(axes, predictions?.kernel);
    const line = (profile: Profile | undefined, kind: string): Node[] =>
      profile ? [axes.curve(profile.lgSigma, profile.heightsKm, kind)] : [];
    this.still.draw([axes.key, reference], () => [
      ...axes.frame(),
      axes.clipped(...line(reference, 'reference')),
    ]);
    this.moving.draw([lines], () => [
      axes.clipped(
        ...marks,
        ...others.flatMap((other) => line(other, 'other')),
        ...line(base, 'base'),
        ...line(own, 'own'),
      ),
    ]);
    while (this.handles.children.length > this.points.length) this.handles.lastChild?.remove();
    this.points.forEach(({ heightKm, lgSigma, isKnee }, node) => {
      const handle = this.handles.children[node] ?? this.handles.appendChild(this.newHandle(node));
      const kneeName = node === 0 ? 'Ground' : node === kneeCount - 1 ? 'Top' : `Knee ${node}`;
      setAttributes(handle, {
        cx: axes.x(lgSigma),
        cy: axes.y(heightKm),
        r: !isKnee ? 5 : kneeCount > 30 ? 3 : 7,
        class: `${isKnee ? 'knee' : 'curve-point'}${node === selected ? ' selected' : ''}`,
        'aria-label': `${isKnee ? kneeName : 'Smooth curve'}: ${heightKm.toFixed(1)} km, lg σ ${lgSigma.toFixed(2)}. Arrow keys move it.`,
      });
    });
  }

  private move(node: number, heightKm: number, lgSigma: number, continues: boolean): void {
    const point = this.points.at(node);
    if (point?.isKnee) this.actions.move(node, heightKm, lgSigma, continues);
    else if (point) this.actions.pull(point.heightKm, lgSigma, continues);
  }

  /** A gradient behind the plot: as SVG it would be a hundred elements to style in every frame. */
  private shade(axes: Axes, kernel: Predictions['kernel']): void {
    const { heightsKm = [], values = [] } = kernel ?? {};
    const [most, top] = [Math.max(...values.map(Math.abs)) || 1, heightsKm[heightsKm.length - 1]];
    const stops = values.map(
      (value, i) =>
        `rgb(${value > 0 ? SHADE.raises : SHADE.lowers}/${(0.55 * Math.abs(value / most) ** 0.7).toFixed(2)}) ${((100 * heightsKm[i]) / top).toFixed(1)}%`,
    );
    this.element.style.background = kernel
      ? `linear-gradient(to top, ${stops.join()}) ${axes.left}px ${axes.y(top)}px / ${axes.right - axes.left}px ${axes.bottom - axes.y(top)}px no-repeat`
      : '';
  }

  private newHandle(node: number): SVGElement {
    const handle = svg('circle', { tabindex: 0, role: 'button', 'aria-roledescription': 'movable point' });
    handle.addEventListener('focus', () => this.actions.select(node));
    handle.addEventListener('keydown', (event) => {
      const { heightKm, lgSigma, isKnee } = this.points[node];
      const next = this.points[node + 1]?.isKnee ? node + 1 : node - 1;
      const size = event.shiftKey ? KEY_STEP.withShift : 1;
      const move = { ArrowUp: [1, 0], ArrowDown: [-1, 0], ArrowRight: [0, 1], ArrowLeft: [0, -1] }[event.key];
      if (move)
        this.move(
          node,
          heightKm + size * KEY_STEP.km * move[0],
          lgSigma + size * KEY_STEP.lgSigma * move[1],
          event.repeat,
        );
      else if (!isKnee) return;
      else if (event.key === 'Delete' || event.key === 'Backspace') this.actions.remove(node);
      else if (event.key === 'Insert' || event.key === '+')
        this.actions.add((heightKm + this.points[next].heightKm) / 2);
      else return;
      event.preventDefault();
    });
    return handle;
  }

  private pixelOf({ clientX, clientY }: MouseEvent): [number, number] {
    const { left, top } = this.element.getBoundingClientRect();
    return [clientX - left, clientY - top];
  }

  private offsetTo(node: number, event: MouseEvent): [number, number] {
    const [x, y] = this.pixelOf(event);
    return [
      (this.axes?.x(this.points[node].lgSigma) ?? NaN) - x,
      (this.axes?.y(this.points[node].heightKm) ?? NaN) - y,
    ];
  }

  private nodeNear(event: MouseEvent, reachPx: number): number | undefined {
    const distances = this.points.map((_, node) => Math.hypot(...this.offsetTo(node, event)));
    const least = Math.min(...distances);
    return least <= reachPx ? distances.indexOf(least) : undefined;
  }

  private take(event: PointerEvent): void {
    const node = this.nodeNear(event, REACH_PX);
    if (node === undefined || event.button !== 0 || !event.isPrimary) return;
    event.preventDefault();
    this.element.setPointerCapture(event.pointerId);
    this.drag = { node, offset: this.offsetTo(node, event), moved: false };
    this.focus(node);
  }

  private follow(event: PointerEvent): void {
    const { drag, axes } = this;
    if (!drag || !axes || !event.isPrimary) return;
    const [x, y] = this.pixelOf(event);
    const [lgSigma, heightKm] = axes.valuesAt(x + drag.offset[0], y + drag.offset[1]);
    this.move(drag.node, Number(heightKm.toFixed(2)), lgSigma, drag.moved);
    drag.moved = true;
  }

  private release(): void {
    const node = this.drag?.node;
    this.drag = undefined;
    if (node !== undefined) this.actions.select(node);
  }
}
