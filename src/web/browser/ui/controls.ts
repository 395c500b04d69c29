import { Child, h, newId } from './dom.js';
import { icon } from './icons.js';
import { showError, showErrorIn } from './notices.js';

type Action = () => unknown;

/** Ignores presses while the last is at work. Disabling the control would lose the focus. */
async function runOnce(
  element: HTMLElement,
  action: Action,
  onError: (error: unknown) => void,
): Promise<void> {
  if (element.ariaBusy) return;
  element.ariaBusy = 'true';
  try {
    await action();
  } catch (error) {
    onError(error);
  } finally {
    element.ariaBusy = null;
  }
}

/** `about` tells a screen reader which of several such buttons this is. */
export function button(label: Child, action: Action, className = '', about?: string): HTMLButtonElement {
  const element = h(
    'button',
    { type: 'button', className },
    label,
    about && h('span', 'unseen', ` ${about}`),
  );
  element.onclick = () => runOnce(element, action, showError);
  return element;
}

export function removeButton(label: string, action: Action): HTMLButtonElement {
  return Object.assign(button(icon('cross'), action, 'quiet square'), { ariaLabel: label, title: label });
}

export function submit(label: Child, className = 'primary'): HTMLButtonElement {
  return h('button', { className }, label);
}

export function actions(...controls: Child[]): HTMLElement {
  return h('div', 'actions', controls);
}

/** Its last child holds its buttons. */
export function form(action: Action, ...children: Child[]): HTMLFormElement {
  const element = h('form', 'stack', children);
  // A dialog may have been closed while its request was on the way.
  const onError = (error: unknown): void =>
    element.isConnected ? showErrorIn(element, error) : showError(error);
  element.onsubmit = (event) => {
    event.preventDefault();
    return runOnce(element, action, onError);
  };
  return element;
}

export function field(label: string, control: HTMLElement, hint?: string): HTMLElement {
  control.id = newId();
  const help = hint && h('p', { className: 'hint', id: newId() }, hint);
  if (help) control.setAttribute('aria-describedby', help.id);
  return h('div', 'field', h('label', { htmlFor: control.id }, label), control, help);
}

export function checkbox({ checked = false, required = false }): HTMLInputElement {
  return h('input', { type: 'checkbox', checked, required });
}

export function labelled(box: HTMLInputElement, label: string): HTMLElement {
  return h('label', 'check', box, label);
}

export type Option = readonly [value: string, label: string];

export function select(options: readonly Option[], value = options.at(0)?.[0]): HTMLSelectElement {
  return h(
    'select',
    { value },
    options.map(([key, label]) => h('option', { value: key }, label)),
  );
}

/** A question that must be answered, and has no answer to begin with. */
export function radios(
  question: string,
  options: readonly Option[],
): { element: HTMLElement; read: () => string | undefined } {
  const name = newId();
  const inputs = options.map(([value]) => h('input', { type: 'radio', name, value, required: true }));
  const choices = inputs.map((input, index) => labelled(input, options[index][1]));
  return {
    element: h('fieldset', {}, h('legend', {}, question), choices),
    read: () => inputs.find(({ checked }) => checked)?.value,
  };
}

/** A row of buttons of which one is pressed. */
export function segments(
  name: string,
  options: readonly Option[],
  first: string,
  onChoice: (value: string) => unknown,
): HTMLElement {
  const press = (chosen: string): void =>
    buttons.forEach((one, index) => (one.ariaPressed = String(options[index][0] === chosen)));
  const buttons = options.map(([value, label]) =>
    button(label, () => {
      press(value);
      return onChoice(value);
    }),
  );
  press(first);
  return h('div', { className: 'segments', role: 'group', ariaLabel: name }, buttons);
}

/** Shows `content` only while `isShown` holds, and keeps hidden fields from blocking the form. */
export function shownWhile(control: HTMLElement, isShown: () => boolean, ...content: Child[]): HTMLElement {
  const group = h('fieldset', 'row', content);
  const update = (): void => {
    group.hidden = group.disabled = !isShown();
  };
  control.addEventListener('change', update);
  update();
  return group;
}
