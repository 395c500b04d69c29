import type { Followup } from '../bulletin';
import { DEFAULT_LANGUAGE, Language, preferencesOf } from '../languages';
import { PLACEHOLDER, PluralForms } from './pack-file';
import { Pack, readPacks } from './pack-reader';

export type Phrases = Pack['messages'];

/** English as most of the world dates it: the day before the month, and 24 hours. */
const DEFAULT_LOCALE = 'en-GB';

/** Callers of the API may rely on the places of these. */
const LISTED_FIRST = ['en', 'cs', 'es', 'de'];

let installed: Map<Language, Pack> | undefined;

/** Rendering is made of plain functions, so the start leaves the packs here for them. */
export function installPacks(packs: Map<Language, Pack>): void {
  installed = packs;
}

function packs(): Map<Language, Pack> {
  return (installed ??= readPacks().packs);
}

/** English is the first. */
export function allPacks(): Pack[] {
  return [...packs().values()];
}

export function languagesWithPack(): Language[] {
  return [...new Set([...LISTED_FIRST.filter((language) => packs().has(language)), ...packs().keys()])];
}

/** The English one for a language that has no file. */
export function packFor(language: Language): Pack {
  const all = packs();
  return all.get(language) ?? preferencesOf(language).flatMap((other) => all.get(other) ?? [])[0];
}

export function phrasesFor(language: Language): Phrases {
  return packFor(language).messages;
}

/** For `Intl`, which takes the first that it has data for, and would otherwise take the machine's. */
export function localesOf(language: Language): string[] {
  const own = packs().get(language)?.locale ?? (language === DEFAULT_LANGUAGE ? DEFAULT_LOCALE : language);
  return [own, DEFAULT_LOCALE];
}

export function filled(text: string, values: Record<string, string | number>): string {
  return text.replace(PLACEHOLDER, (_, name: string) => String(values[name]));
}

const pluralRules = new Map<Language, Intl.PluralRules>();

/** The form that suits `count`, which also fills its placeholder `{count}`. */
export function counted({ language }: Pack, forms: PluralForms, count: number): string {
  const rules = pluralRules.get(language) ?? new Intl.PluralRules(localesOf(language));
  pluralRules.set(language, rules);
  return filled(forms[rules.select(count)] ?? forms.other, { count });
}

/** Such as `+3 more`. */
export function andMore(count: number, language: Language): string {
  const pack = packFor(language);
  return `+${count} ${counted(pack, pack.messages.more, count)}`;
}

export function labelOf({ kind, reason, news }: Followup, phrases: Phrases): string {
  return phrases[news?.reason === 'replaced' ? 'replaced' : (reason ?? kind)];
}
