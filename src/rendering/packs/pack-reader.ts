import { readdirSync, readFileSync } from 'node:fs';
import { join, parse } from 'node:path';
import type english from '../../../languages/en.json';
import { messageOf } from '../../platform/errors/caught';
import { PACKAGE_ROOT } from '../../platform/package-root';
import { decodeText } from '../../platform/text/encoding';
import { isJsonObject, JsonObject } from '../../platform/text/json';
import { DEFAULT_LANGUAGE, Language, languageOf } from '../languages';
import { Findings, overlaid } from './pack-file';

export type Texts = typeof english;

/** All of Tocsin's own texts in one language. English stands in for those that its files lack. */
export interface Pack extends Texts {
  language: Language;
  /** Such as `pt-PT`, if dates and numbers are to follow one region. */
  locale?: string;
}

export interface PackReading {
  /** English is the first. */
  packs: Map<Language, Pack>;
  faults: string[];
  warnings: string[];
}

interface PackFile {
  path: string;
  language: Language;
  content: JsonObject;
}

const SHIPPED_FOLDER = join(PACKAGE_ROOT, 'languages');
const MOST_KEYS_NAMED = 5;

function readPackFile(path: string): PackFile {
  const language = languageOf(parse(path).name);
  if (!language) throw new Error('must be named after an ISO 639 language code, as fr.json is');
  const content: unknown = JSON.parse(decodeText(readFileSync(path)));
  if (!isJsonObject(content)) throw new Error('must hold a JSON object');
  return { path, language, content };
}

function filesIn(folder: string, faults: string[]): PackFile[] {
  const files: PackFile[] = [];
  // Editors and macOS leave hidden files beside the real ones.
  for (const name of readdirSync(folder).filter((name) => /^[^.].*\.json$/i.test(name))) {
    const path = join(folder, name);
    try {
      const file = readPackFile(path);
      const twin = files.find(({ language }) => language === file.language);
      if (twin) throw new Error(`is for the same language as ${twin.path}`);
      files.push(file);
    } catch (error) {
      faults.push(`${path}: ${messageOf(error)}`);
    }
  }
  return files;
}

function isLocaleOf(language: Language, locale: unknown): locale is string {
  if (typeof locale !== 'string' || languageOf(locale) !== language) return false;
  try {
    return Intl.getCanonicalLocales(locale).length > 0;
  } catch {
    return false;
  }
}

function firstOf(items: string[]): string[] {
  const rest = items.length - MOST_KEYS_NAMED;
  return rest > 0 ? [...items.slice(0, MOST_KEYS_NAMED), `and ${rest} more`] : items;
}

function withFile(base: Pack, { path, language, content }: PackFile, reading: PackReading): Pack {
  const { locale, ...given } = content;
  const { language: baseLanguage, locale: baseLocale, ...texts } = base;
  const findings: Findings = { faults: [], unknownKeys: [] };
  const pack: Pack = { ...(overlaid(texts, given, findings) as Texts), language };
  if (isLocaleOf(language, locale)) pack.locale = locale;
  else if (locale !== undefined)
    findings.faults.push(`locale must be a tag for the language ${language}, as pt-PT is for pt`);
  else if (baseLanguage === language) pack.locale = baseLocale;

  const { faults, unknownKeys } = findings;
  if (faults.length > 0) reading.faults.push(`${path}: ${firstOf(faults).join(', ')}`);
  if (unknownKeys.length > 0)
    reading.warnings.push(`${path}: these keys are unknown and ignored: ${firstOf(unknownKeys).join(', ')}`);
  return pack;
}

/** The shipped files, and over them those in the operator's folder. Throws if English itself cannot be read. */
export function readPacks(ownFolder?: string): PackReading {
  const reading: PackReading = { packs: new Map(), faults: [], warnings: [] };
  const { packs, faults } = reading;
  const files = [SHIPPED_FOLDER, ...(ownFolder ? [ownFolder] : [])].flatMap((folder) =>
    filesIn(folder, faults),
  );
  const isEnglish = ({ language }: PackFile): boolean => language === DEFAULT_LANGUAGE;
  const model = files.find(({ path }) => path === join(SHIPPED_FOLDER, 'en.json'));
  if (!model) throw new Error(faults.join('; ') || `${SHIPPED_FOLDER} lacks en.json`);

  let fallback: Pack = { ...(model.content as Texts), language: DEFAULT_LANGUAGE };
  for (const file of files.filter(isEnglish)) fallback = withFile(fallback, file, reading);
  packs.set(DEFAULT_LANGUAGE, fallback);
  for (const file of files.filter((one) => !isEnglish(one)))
    packs.set(file.language, withFile(packs.get(file.language) ?? fallback, file, reading));
  return reading;
}
