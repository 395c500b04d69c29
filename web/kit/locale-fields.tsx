import type { VNode } from 'preact';
import { DEVICE_ZONE, LANGUAGE_OPTIONS, otherLanguages, t } from '../words/language.js';
import { ErrorNotice } from './errors.js';
import { Select } from './fields.js';
import { useLoad } from './load.js';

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
