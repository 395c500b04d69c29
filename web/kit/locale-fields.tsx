import type { VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import { DEVICE_ZONE, fetchWords, LANGUAGE_OPTIONS, otherLanguages, t, wordFor } from '../words/language.js';
import { ErrorNotice } from './errors.js';
import { Select } from './fields.js';
import { type Load, useLoad } from './load.js';

interface ChoiceProps {
  value: string;
  onChange: (value: string) => void;
  path?: string;
  hint?: string;
}

/** Any language in which a person can get messages. `value` is a code such as `de`. */
export function LanguageField(props: ChoiceProps): VNode {
  const { value: named = [], error } = useLoad(otherLanguages);
  const isListed = [...LANGUAGE_OPTIONS, ...named].some(([code]) => code === props.value);
  const others = isListed ? named : [[props.value, props.value], ...named];
  return (
    <div class="stack tight">
      <Select label={t.language} options={LANGUAGE_OPTIONS} {...props}>
        <optgroup label={t.otherLanguages}>
          {others.map(([code, name]) => (
            <option key={code} value={code}>
              {name}
            </option>
          ))}
        </optgroup>
      </Select>
      <ErrorNotice error={error} />
    </div>
  );
}

export function TimeZoneField(props: ChoiceProps): VNode {
  const zones = [...new Set([props.value, DEVICE_ZONE, 'UTC', ...Intl.supportedValuesOf('timeZone')])].sort();
  return (
    <Select label={t.timeZone} options={zones.map((name) => [name, name.replaceAll('_', ' ')])} {...props} />
  );
}

export function countryName(twoLetters: string): string {
  return (
    new Intl.DisplayNames(document.documentElement.lang, { type: 'region' }).of(twoLetters) ?? twoLetters
  );
}

/** Two letters for each country's three. */
export function useCountries(): Load<Record<string, string>> {
  return useLoad(() => fetchWords<Record<string, string>>('countries'));
}

/** `value` has two letters or three. A choice has two. */
export function CountryField({ value, ...rest }: ChoiceProps & { required?: boolean }): VNode {
  const { value: codes = {}, error } = useCountries();
  const { lang } = document.documentElement;
  const options = useMemo(
    () =>
      Object.values(codes)
        .map((code) => [code, countryName(code)] as const)
        .sort((a, b) => a[1].localeCompare(b[1], lang)),
    [codes, lang],
  );
  return (
    <div class="stack tight">
      <Select label={t.country} options={[['', '–'], ...options]} value={wordFor(codes, value)} {...rest} />
      <ErrorNotice error={error} />
    </div>
  );
}
