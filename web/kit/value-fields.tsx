import type { VNode } from 'preact';
import type { Descriptor, NamedValue, Value } from '../api/shapes.js';
import { kindOf, labelOf, showValue, unitOf } from './descriptors.js';
import { type Labelled, Select, TextField } from './fields.js';

/** What is typed for each of a topic's parameters or features, by name. */
export type TypedValues = Partial<Record<string, string>>;

export function typedOf(values: NamedValue[] = []): TypedValues {
  return Object.fromEntries(values.map(({ name, value }) => [name, String(value)]));
}

/** Undefined while nothing is typed. */
export function valueIn(descriptor: Descriptor, typed = ''): Value | undefined {
  const [text, kind] = [typed.trim(), kindOf(descriptor)];
  if (!text) return undefined;
  const listed = descriptor.validValues?.find((one) => String(one) === typed);
  return listed ?? (kind === 'number' ? Number(text) : kind === 'flag' ? text === 'true' : text);
}

/** A parameter may be called `constructor`. */
function textFor({ name }: Descriptor, typed: TypedValues): string {
  return (Object.hasOwn(typed, name) ? typed[name] : undefined) ?? '';
}

export function valuesIn(descriptors: Descriptor[], typed: TypedValues): NamedValue[] {
  return descriptors.flatMap((descriptor) => {
    const value = valueIn(descriptor, textFor(descriptor, typed));
    return value === undefined ? [] : { name: descriptor.name, value };
  });
}

interface ValueFieldProps extends Labelled {
  descriptor: Descriptor;
  value: string;
  onChange: (typed: string) => void;
  required?: boolean;
}

/** The control that suits a parameter's type. Its label gets the unit. */
export function ValueField({ descriptor, label, ...rest }: ValueFieldProps): VNode {
  const [kind, unit] = [kindOf(descriptor), unitOf(descriptor)];
  const field = { ...rest, label: unit ? `${label} (${unit})` : label };
  const listed = kind === 'flag' ? [true, false] : (descriptor.validValues ?? []);
  if (listed.length > 0) {
    const choices = !rest.value || listed.map(String).includes(rest.value) ? listed : [...listed, rest.value];
    const options = choices.map((one) => [String(one), showValue(descriptor, one)] as const);
    return <Select {...field} options={[['', '–'], ...options]} />;
  }
  // A date control would drop a time of day that was set through the API.
  const isDay = kind === 'date' && !/[T ]/.test(rest.value);
  return <TextField {...field} type={kind === 'number' ? 'number' : isDay ? 'date' : 'text'} step="any" />;
}

export function ValueFields({
  descriptors,
  value,
  onChange,
}: {
  descriptors: Descriptor[];
  value: TypedValues;
  onChange: (typed: TypedValues) => void;
}): VNode {
  return (
    <div class="grid">
      {descriptors.map((descriptor) => (
        <ValueField
          key={descriptor.name}
          descriptor={descriptor}
          label={labelOf(descriptor)}
          required={descriptor.required && descriptor.defaultValue === undefined}
          value={textFor(descriptor, value)}
          onChange={(text) => onChange({ ...value, [descriptor.name]: text })}
        />
      ))}
    </div>
  );
}
