import { SUBSCRIPTED } from '../report/markup.js';

type Attributes = Record<string, string | number | undefined>;
type Child = Node | string;

export function setAttributes(element: Element, attributes: Attributes): void {
  for (const name in attributes)
    if (attributes[name] !== undefined) element.setAttribute(name, String(attributes[name]));
}

/** Strings always become text nodes, so users' text stays text. */
function filled<E extends Element>(element: E, attributes: Attributes, children: Child[]): E {
  setAttributes(element, attributes);
  element.append(...children);
  return element;
}

export function html<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Attributes = {},
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  return filled(document.createElement(tag), attributes, children);
}

export function svg<Tag extends keyof SVGElementTagNameMap>(
  tag: Tag,
  attributes: Attributes = {},
  ...children: Child[]
): SVGElementTagNameMap[Tag] {
  return filled(document.createElementNS('http://www.w3.org/2000/svg', tag), attributes, children);
}

/** A group that is drawn again only when its key changes. Laying out text is most of the cost of a frame. */
export class Layer {
  private readonly group = svg('g');
  private key: readonly unknown[] = [];

  constructor(parent: Element) {
    parent.append(this.group);
  }

  draw(key: readonly unknown[], marks: () => Node[]): void {
    if (key.length === this.key.length && key.every((part, i) => part === this.key[i])) return;
    this.key = key;
    this.group.replaceChildren(...marks());
  }
}

export function setText(element: Element, text: string): void {
  if (element.textContent !== text) element.textContent = text;
}

export function byId<E extends Element = HTMLElement>(id: string): E {
  const element = document.querySelector<E>(`#${id}`);
  if (!element) throw new Error(`The page has no #${id}.`);
  return element;
}

/** Text in which V_I, H_C and H_L have their subscripts. */
export function withSubscripts(
  text: string,
  subscript: (letter: string) => Node = (letter) => html('sub', {}, letter),
): Child[] {
  return text.split(SUBSCRIPTED).map((part, i) => (i % 3 === 2 ? subscript(part) : part));
}

/** Shows a message at the foot of the window, or none. */
export function say(lines: readonly string[], tone: 'good' | 'caution' | 'bad' = 'good'): void {
  const status = byId('status');
  if (status.textContent === lines.join('') && (lines.length === 0 || status.className === tone)) return;
  status.replaceChildren(...lines.flatMap((line) => line.split('\n')).map((line) => html('p', {}, line)));
  status.className = tone;
}
