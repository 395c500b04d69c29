import { isJsonObject } from '../platform/text/json';
import { Language, languageOf, preferencesOf, Translations } from './languages';

export interface Wording {
  text: string;
  /** Unknown for a text that was given without one. */
  language?: Language;
}

/** In the reader's language, or else in English. */
export function translationIn(texts: Translations | undefined, reader: Language): string | undefined {
  return preferencesOf(reader)
    .map((language) => texts?.[language])
    .find((text) => text !== undefined);
}

/** Of a text, or of texts by language code or tag: the reader's, or else the English one, or else the first. */
export function wordingIn(given: unknown, reader: Language): Wording | undefined {
  if (typeof given === 'string') return given.trim() ? { text: given.trim() } : undefined;
  if (!isJsonObject(given)) return undefined;
  const texts = Object.entries(given).flatMap(([code, text]) =>
    typeof text === 'string' && text.trim() ? { text, language: languageOf(code), code } : [],
  );
  const candidates = preferencesOf(reader).flatMap((wanted) => {
    const own = texts.filter(({ language }) => language === wanted);
    // A reader has no region, so `pt` suits better than `pt-BR`.
    return own.find(({ code }) => !/[-_]/.test(code)) ?? own.at(0) ?? [];
  });
  return candidates.at(0) ?? texts.at(0);
}

/** The languages that a text is given in, if it is given by language. */
export function languagesOf(given: unknown): Language[] {
  return isJsonObject(given) ? Object.keys(given).flatMap((code) => languageOf(code) ?? []) : [];
}
