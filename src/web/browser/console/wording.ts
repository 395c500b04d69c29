import type { Translations } from '../api/shapes.js';
import { actions, button, field, select } from '../ui/controls.js';
import { Child, h } from '../ui/dom.js';
import { errorBox } from '../ui/notices.js';
import { LANGUAGE_OPTIONS, otherLanguages } from '../words/language.js';

type Inputs = Map<string, HTMLInputElement | HTMLTextAreaElement>;

export interface WordingFields {
  element: Child;
  read: () => string | Translations;
  /** Undefined unless one is translated. */
  readHeadlines: () => Translations | undefined;
}

function filledIn(inputs: Inputs): Translations | undefined {
  const given = [...inputs]
    .map(([code, { value }]) => [code, value.trim()] as const)
    .filter(([, text]) => text);
  return given.length > 0 ? Object.fromEntries(given) : undefined;
}

function languageAdder(add: (code: string, name: string) => HTMLElement): HTMLElement {
  const slot = h('div');
  const offer = (languages: [string, string][]): void => {
    const choice = select([['', 'Choose a language'], ...languages]);
    // A button, since the arrow keys change a select's value at every step.
    const adder = button(
      'Add language',
      () => {
        const [option] = choice.selectedOptions;
        if (!option.value) return;
        add(option.value, option.text).focus();
        option.remove();
      },
      'small',
    );
    slot.append(h('div', 'stack tight', field('Another language', choice), actions(adder)));
  };
  otherLanguages().then(offer, (error: unknown) => slot.append(errorBox(error)));
  return slot;
}

/** One text for everyone, or with translations beside it. */
export function wordingFields({ hasHeadline = false } = {}): WordingFields {
  const main = h('textarea', { required: true, rows: 3 });
  const texts: Inputs = new Map();
  const headlines: Inputs = new Map();
  const list = h('div', 'stack');
  const add = (lang: string, name: string): HTMLElement => {
    const [text, headline] = [h('textarea', { lang, rows: 2 }), h('input', { lang, maxLength: 255 })];
    texts.set(lang, text);
    headlines.set(lang, headline);
    list.append(
      h('div', 'stack tight', field(name, text), hasHeadline && field(`Headline in ${name}`, headline)),
    );
    return text;
  };
  for (const [code, name] of LANGUAGE_OPTIONS) if (code !== 'en') add(code, name);

  const help = h(
    'p',
    'hint',
    'The message above then serves as the English one, and for any language left empty.',
  );
  const translations = h('div', 'stack', help, list);
  const details = h('details', {}, h('summary', {}, 'Translations'), translations);
  details.addEventListener('toggle', () => translations.append(languageAdder(add)), { once: true });
  return {
    element: [field('Message', main), details],
    read: () => {
      const given = filledIn(texts);
      return given ? { en: main.value.trim(), ...given } : main.value.trim();
    },
    readHeadlines: () => filledIn(headlines),
  };
}
