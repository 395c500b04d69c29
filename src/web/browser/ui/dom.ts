/** A string always becomes text. The pages have no other way to show what people wrote. */
export type Child = Node | string | false | undefined | Child[];

type Tag = keyof HTMLElementTagNameMap;
type Properties<T extends Tag> = Partial<Omit<HTMLElementTagNameMap[T], 'innerHTML' | 'outerHTML' | 'style'>>;

function flatten(children: Child[]): (Node | string)[] {
  return children.flatMap((child) => (Array.isArray(child) ? flatten(child) : child ? [child] : []));
}

const TYPED_INTO = ['input', 'textarea'];

function isText(child: Child): boolean {
  return Array.isArray(child) ? child.some(isText) : typeof child === 'string' && /\p{L}/u.test(child);
}

/** Makes an element. A string in place of the properties is its class. */
export function h<T extends Tag>(
  tag: T,
  properties: Properties<T> | string = {},
  ...children: Child[]
): HTMLElementTagNameMap[T] {
  const element = document.createElement(tag);
  // A select can take its value only once it has its options.
  fill(element, children);
  // Any text may be a person's or a producer's, in a script that runs the other way than the page.
  if (TYPED_INTO.includes(tag) || children.some(isText)) element.dir = 'auto';
  return Object.assign(element, typeof properties === 'string' ? { className: properties } : properties);
}

export function fill(element: Element, ...children: Child[]): void {
  element.replaceChildren(...flatten(children));
}

function controlsIn(scope: Element): HTMLElement[] {
  return [...scope.querySelectorAll<HTMLElement>('a, button')];
}

/** Replaces the content only if it differs. The focus stays in the item of the same id, wherever that moves. */
export function refill(element: HTMLElement, ...children: Child[]): void {
  const next = element.cloneNode() as Element;
  fill(next, children);
  if (next.isEqualNode(element)) return;
  const focused = controlsIn(element).find((control) => control === document.activeElement);
  const item = focused?.closest('[id]');
  const place = focused && item ? controlsIn(item).indexOf(focused) : 0;
  element.replaceChildren(...next.childNodes);
  if (!focused) return;
  const successor = item && document.getElementById(item.id);
  element.tabIndex = -1;
  ((successor && controlsIn(successor).at(place)) ?? element).focus({ preventScroll: true });
}

export function heading(): HTMLElement | null {
  return document.querySelector('h1');
}

let ids = 0;

export function newId(): string {
  return `id-${++ids}`;
}
