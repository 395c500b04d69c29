import type { Translations } from '../api/shapes.js';
import { ENGLISH, Pack, PACKS, TWO_LETTERS, Words } from './packs.js';

/** The languages that the pages have words in. */
export const LANGUAGE_OPTIONS = PACKS.map(({ code, name }) => [code, name] as const);

export const DEVICE_ZONE = new Intl.DateTimeFormat().resolvedOptions().timeZone;

/** The reader's. Dates, numbers and producers' texts follow it, even if `t` has to be English. */
export let language = 'en';
export let t: Words = ENGLISH;
let locales = [PACKS[0].locale];
/** The browser's own, unless a person's is known. */
let timeZone: string | undefined;

/** From a tag such as `de-AT`, or from the API's three letters. */
export function languageOf(tag: string): string {
  const [code] = tag.toLowerCase().split(/[-_]/);
  return TWO_LETTERS[code] ?? code;
}

function packOf(wanted: string): Pack | undefined {
  return PACKS.find(({ code }) => code === wanted);
}

export async function fetchWords<T>(name: string): Promise<T> {
  const response = await fetch(new URL(`${name}.json`, import.meta.url)).catch(() => undefined);
  if (!response?.ok) throw new Error(t.unreachable);
  return (await response.json()) as T;
}

/** Takes the first of `wishes` that the pages have words in, or else the first. */
export async function speak(wishes: readonly string[], zone?: string): Promise<void> {
  const wanted = wishes.map(languageOf);
  const chosen = wanted.find(packOf) ?? wanted.at(0) ?? 'en';
  const { code, direction } = packOf(chosen) ?? PACKS[0];
  t = code === 'en' ? ENGLISH : await fetchWords<Words>(code);
  language = chosen;
  locales = [packOf(chosen)?.locale ?? chosen, PACKS[0].locale];
  timeZone = zone;
  Object.assign(document.documentElement, { lang: code, dir: direction });
}

/** Those that have a name, less `LANGUAGE_OPTIONS`. The reader's own is always among one or the other. */
export async function otherLanguages(): Promise<[code: string, name: string][]> {
  const named = await fetchWords<[string, string][]>('choices');
  if (!named.some(([code]) => code === language)) named.unshift([language, language]);
  return named.filter(([code]) => !packOf(code));
}

export function inLanguage(texts: string | Translations = {}): string | undefined {
  return typeof texts === 'string' ? texts : (texts[language] ?? texts.en ?? Object.values(texts).at(0));
}

export function formatMoment(date: Date): string {
  const year = date.getFullYear() === new Date().getFullYear() ? undefined : 'numeric';
  const parts = { year, month: 'short', day: 'numeric', hour: '2-digit', minute: '2-digit' } as const;
  return date.toLocaleString(locales, { ...parts, timeZone, timeZoneName: 'short' });
}

export function formatNumber(number: number): string {
  return number.toLocaleString(locales, { maximumSignificantDigits: 16 });
}

/** Puts `values` into a text's placeholders, such as `{name}`. */
export function filled(text: string, values: Record<string, string | number>): string {
  return text.replace(/\{(\w+)\}/g, (_, name: string) => {
    const value = values[name];
    return typeof value === 'number' ? formatNumber(value) : value;
  });
}

export type PluralForms = Partial<Record<Intl.LDMLPluralRule, string>> & { other: string };

/** The form that suits `count`, which also fills its placeholder `{count}`. */
export function counted(
  forms: PluralForms,
  count: number,
  values: Record<string, string | number> = {},
): string {
  const form = new Intl.PluralRules(document.documentElement.lang).select(count);
  return filled(forms[form] ?? forms.other, { ...values, count });
}

/** The word for a value of the API, such as a state. A value that has none stands for itself. */
export function wordFor(words: Record<string, string>, value: string): string {
  return Object.hasOwn(words, value) ? words[value] : value;
}

export function languageName(tag: string): string {
  const code = languageOf(tag);
  return new Intl.DisplayNames(locales, { type: 'language' }).of(code) ?? code;
}

/** From 1 for Monday to 7. */
export function weekdayName(day: number): string {
  const date = new Date(Date.UTC(2024, 0, day));
  return date.toLocaleDateString(locales, { weekday: 'long', timeZone: 'UTC' });
}
