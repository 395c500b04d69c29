import { RIGHT_TO_LEFT } from './invisible-characters';
import { directionOf, Language } from './languages';
import { packFor } from './packs/packs';

const ENTITIES: Record<string, string> = {
  '&': '&amp;',
  '<': '&lt;',
  '>': '&gt;',
  '"': '&quot;',
  "'": '&#39;',
};

export function escapeHtml(text: string): string {
  return text.replace(/[&<>"']/g, (character) => ENTITIES[character]);
}

/** Plain text with its line breaks. Where scripts of both directions may meet, each line finds its own. */
export function linesAsHtml(text: string): string {
  const lines = escapeHtml(text).split(/\r?\n/);
  if (!RIGHT_TO_LEFT.test(text)) return lines.join('<br>\n');
  return lines.map((line) => `<span dir="auto" style="display:block">${line || '<br>'}</span>`).join('\n');
}

export interface DocumentLanguage {
  language: Language;
  /** English, for a reader whose language has no file. */
  phrasesLanguage: Language;
  direction: 'ltr' | 'rtl';
}

/** For `lang` and `dir`. A document that holds only English runs left to right, whoever reads it. */
export function documentLanguage(language: Language, words = ''): DocumentLanguage {
  const phrasesLanguage = packFor(language).language;
  const direction = directionOf(RIGHT_TO_LEFT.test(words) ? language : phrasesLanguage);
  return { language, phrasesLanguage, direction };
}
