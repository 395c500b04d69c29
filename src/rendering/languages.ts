import { invalid, quote } from '../platform/errors/problem';

/** `bibliographic` is ISO 639-2's other three-letter code, which is accepted and never given. */
export const LANGUAGES = {
  en: { threeLetters: 'ENG', bibliographic: 'ENG', name: 'English', locale: 'en-GB' },
  cs: { threeLetters: 'CES', bibliographic: 'CZE', name: 'Czech', locale: 'cs-CZ' },
  es: { threeLetters: 'SPA', bibliographic: 'SPA', name: 'Spanish', locale: 'es-ES' },
  de: { threeLetters: 'DEU', bibliographic: 'GER', name: 'German', locale: 'de-DE' },
} as const;

export type Language = keyof typeof LANGUAGES;
export const ALL_LANGUAGES = Object.keys(LANGUAGES) as Language[];
export const DEFAULT_LANGUAGE: Language = 'en';

/** A text in any of the languages. */
export type Translations = Partial<Record<Language, string>>;

export function languageOf(code: string): Language | undefined {
  const upper = code.trim().toUpperCase();
  return ALL_LANGUAGES.find((language) => {
    const { threeLetters, bibliographic } = LANGUAGES[language];
    return [language.toUpperCase(), threeLetters, bibliographic].includes(upper);
  });
}

export function readLanguage(code: string, path: string): Language {
  const language = languageOf(code);
  if (language) return language;
  const known = ALL_LANGUAGES.map((one) => `${LANGUAGES[one].threeLetters} (${one.toUpperCase()})`).join(
    ', ',
  );
  throw invalid(path, `must be one of ${known}, not ${quote(code)}`);
}

export function readTranslations(given: object, path: string): Translations {
  const entries = Object.entries(given).map(([code, text]: [string, unknown]) => {
    if (typeof text !== 'string') throw invalid(`${path}.${code}`, 'must be text');
    return [readLanguage(code, path), text] as const;
  });
  return Object.fromEntries(entries);
}
