import { alpha2ToAlpha3, alpha3ToAlpha2 } from 'i18n-iso-countries';
import { invalid, quote } from '../platform/errors/problem';

export interface Geocode {
  type: string;
  value: string;
}

/**
 * `SET:CODE`, the same for every spelling of a place. Countries and HASC regions share one set, in which
 * `HASC:ES` contains `HASC:ES.VC`. Any other set is flat.
 */
export type CodeKey = string;

const HIERARCHY = 'HASC';
/** The set in which US counties are compared. It is in lower case, so that no imported set can have its name. */
export const US_HIERARCHY = 'us';
export const HIERARCHY_TYPES = ['ISO2', 'ISO3', 'HASC1', 'HASC2'];
export const RESERVED_TYPES = [HIERARCHY];

/** The two-letter code of a country given by two or three letters. */
export function countryOf(code: string): string | undefined {
  const upper = code.toUpperCase();
  if (!/^[A-Z]{2,3}$/.test(upper)) return undefined;
  return upper.length === 3 ? alpha3ToAlpha2(upper) : alpha2ToAlpha3(upper) && upper;
}

/** Agencies name their sets by URNs, and the first colon of a key must be the one that ends the set. */
export function flatSetOf(type: string): string {
  return type.toUpperCase().replaceAll(':', '%3A');
}

/** Undefined if the value does not have the form of its type. */
export function keyOf({ type, value }: Geocode): CodeKey | undefined {
  const [set, code] = [type.toUpperCase(), value.toUpperCase()];
  if (!HIERARCHY_TYPES.includes(set)) return `${flatSetOf(set)}:${code}`;
  if (set.startsWith('ISO')) {
    const country = countryOf(code);
    return country && `${HIERARCHY}:${country}`;
  }
  const form = set === 'HASC1' ? /^[A-Z]{2}\.[A-Z\d]{2}$/ : /^[A-Z]{2}(\.[A-Z\d]{2}){2}$/;
  return form.test(code) ? `${HIERARCHY}:${code}` : undefined;
}

export function requireKey(geocode: Geocode, path: string): CodeKey {
  const key = keyOf(geocode);
  if (key) return key;
  const examples: Record<string, string> = { ISO2: 'ES', ISO3: 'ESP', HASC1: 'ES.VC', HASC2: 'ES.VC.AL' };
  throw invalid(
    path,
    `${quote(geocode.value)} is not a valid ${geocode.type} code, such as ${examples[geocode.type]}`,
  );
}

export function setOf(key: CodeKey): string {
  return key.slice(0, key.indexOf(':'));
}

export function isHierarchical(key: CodeKey): boolean {
  const set = setOf(key);
  return set === HIERARCHY || set === US_HIERARCHY;
}

/** Whether the code begins with any of `prefixes`. Without them, any code does. */
export function isWithinPrefixes(key: CodeKey, prefixes?: readonly string[]): boolean {
  const start = key.indexOf(':') + 1;
  return prefixes?.some((prefix) => key.startsWith(prefix.toUpperCase(), start)) ?? true;
}

/** The country's two letters, if the key names a whole country. */
export function countryNamedBy(key: CodeKey): string | undefined {
  return /^HASC:(\w\w)$/.exec(key)?.[1];
}

/** The key and those that contain it. */
export function lineageOf(key: CodeKey): CodeKey[] {
  if (!isHierarchical(key)) return [key];
  const levels = key.split('.');
  return levels.map((_, index) => levels.slice(0, index + 1).join('.'));
}

/** What every key inside this one begins with, if keys can be inside it. */
export function descendantPrefixOf(key: CodeKey): string | undefined {
  return isHierarchical(key) ? `${key}.` : undefined;
}

export function strictlyContains(outer: CodeKey, inner: CodeKey): boolean {
  const prefix = descendantPrefixOf(outer);
  return prefix !== undefined && inner.startsWith(prefix);
}
