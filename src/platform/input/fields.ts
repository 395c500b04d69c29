import { applyDecorators, Type } from '@nestjs/common';
import { ApiProperty, ApiPropertyOptions } from '@nestjs/swagger';
import {
  IsArray,
  IsBoolean,
  IsDate,
  IsDefined,
  IsIn,
  IsInt,
  IsObject,
  isObject,
  IsOptional,
  IsString,
  Matches,
  Max,
  maxLength as hasAtMost,
  Min,
  ValidateBy,
  ValidateIf,
  ValidationOptions,
} from 'class-validator';
import { LIMITS } from '../limits';
import { MOMENT_HINT, parseMoment } from '../time/timestamps';
import { declareField, FieldShape } from './field-registry';

// One decorator says a field's type once, for reading, validating and the OpenAPI document alike.

export interface FieldOptions {
  example?: unknown;
  optional?: boolean;
  /** Other names that mean this field. Case never matters. */
  aliases?: string[];
  /** Makes the field a list of at most this many. */
  list?: number;
  /** In a query string, each value of the list is a parameter of its own, and may hold commas. */
  keepsCommas?: boolean;
  /** The field that is meant when this one is given a list. */
  plural?: string;
}

interface Kind extends Pick<FieldShape, 'convert' | 'fromText' | 'nested'> {
  schema: ApiPropertyOptions;
  checks(expecting: (expectation: string) => ValidationOptions): PropertyDecorator[];
}

function field(description: string, options: FieldOptions, kind: Kind): PropertyDecorator {
  const { example, optional = false, aliases = [], list, plural, keepsCommas } = options;
  const { convert, fromText, nested } = kind;
  const each = list !== undefined;
  const expecting = (expectation: string): ValidationOptions => ({
    each,
    message: `${each ? 'every item ' : ''}must ${expectation}`,
  });
  return applyDecorators(
    declareField({ aliases, list, plural, keepsCommas, convert, fromText, nested }),
    ApiProperty({
      ...kind.schema,
      description,
      example,
      required: !optional,
      isArray: each,
    } as ApiPropertyOptions),
    optional ? IsOptional() : IsDefined({ message: 'is required' }),
    ...(each ? [IsArray({ message: 'must be a list' })] : []),
    ...kind.checks(expecting),
  );
}

/** Counting characters is slow, so it is done only where the length in UTF-16 does not tell. */
function AtMostCharacters(most: number, options: ValidationOptions): PropertyDecorator {
  const validate = (value: unknown): boolean =>
    typeof value === 'string' &&
    (value.length <= most || (value.length <= 3 * most && hasAtMost(value, most)));
  return ValidateBy({ name: 'maxLength', validator: { validate } }, options);
}

const TEXTS_BY_LANGUAGE = { type: 'object', additionalProperties: { type: 'string' } };

export interface TextOptions extends FieldOptions {
  pattern?: [RegExp, string];
  maxLength?: number;
  /** Turns another form of the value into text. */
  tidy?: (value: unknown) => unknown;
  /** Also takes texts by language, which the field's reader must check. */
  byLanguage?: boolean;
}

/** One line of text, trimmed. */
export function Text(description: string, options: TextOptions = {}): PropertyDecorator {
  const { maxLength = LIMITS.nameLength, pattern, byLanguage, tidy = (value: unknown) => value } = options;
  return field(description, options, {
    schema: byLanguage
      ? { oneOf: [{ type: 'string', maxLength }, TEXTS_BY_LANGUAGE] }
      : { type: String, maxLength },
    convert: (value) => (typeof value === 'string' ? value.trim() : tidy(value)),
    checks: (expecting) => [
      ...(byLanguage ? [ValidateIf((_, value) => !isObject(value))] : []),
      IsString(expecting('be text')),
      AtMostCharacters(maxLength, expecting(`have at most ${maxLength} characters`)),
      Matches(/^\P{Cc}+$/u, expecting('be one line of text, and not empty')),
      ...(pattern ? [Matches(pattern[0], expecting(pattern[1]))] : []),
    ],
  });
}

/** Text that is kept as written, line breaks and all. */
export function Prose(description: string, options: TextOptions = {}): PropertyDecorator {
  const { maxLength = LIMITS.textLength } = options;
  return field(description, options, {
    schema: { type: String, maxLength },
    checks: (expecting) => [
      IsString(expecting('be text')),
      AtMostCharacters(maxLength, expecting(`have at most ${maxLength} characters`)),
    ],
  });
}

export function booleanFromText(text: string): boolean | string {
  if (/^(true|false)$/i.test(text)) return text.toLowerCase() === 'true';
  return text;
}

export function Flag(description: string, options: FieldOptions = {}): PropertyDecorator {
  return field(description, options, {
    schema: { type: Boolean },
    fromText: booleanFromText,
    checks: (expecting) => [IsBoolean(expecting('be true or false'))],
  });
}

export function Whole(
  description: string,
  options: FieldOptions & { min?: number; max?: number } = {},
): PropertyDecorator {
  const { min = 0, max = Number.MAX_SAFE_INTEGER } = options;
  return field(description, options, {
    schema: { type: 'integer', minimum: min, maximum: options.max },
    fromText: (text) => (/^-?\d+$/.test(text) ? Number(text) : text),
    checks: (expecting) => {
      const inRange = expecting(`be a whole number from ${min} to ${max}`);
      return [IsInt(inRange), Min(min, inRange), Max(max, inRange)];
    },
  });
}

/** One of `choices`, in any case. */
export function Choice(
  description: string,
  choices: readonly string[],
  options: FieldOptions = {},
): PropertyDecorator {
  const byLowerCase = new Map(choices.map((choice) => [choice.toLowerCase(), choice]));
  return field(description, options, {
    schema: { type: String, enum: [...choices] },
    convert: (value) =>
      typeof value === 'string' ? (byLowerCase.get(value.trim().toLowerCase()) ?? value) : value,
    checks: (expecting) => [IsIn(choices, expecting(`be one of ${choices.join(', ')}`))],
  });
}

export function Moment(description: string, options: FieldOptions = {}): PropertyDecorator {
  return field(description, options, {
    schema: { type: String, format: 'date-time' },
    convert: (value) => (typeof value === 'string' ? (parseMoment(value.trim()) ?? value) : value),
    checks: (expecting) => [IsDate(expecting(`be ${MOMENT_HINT}`))],
  });
}

export function Nested(
  description: string,
  nested: Type<object>,
  options: FieldOptions = {},
): PropertyDecorator {
  return field(description, options, {
    schema: { type: nested },
    nested,
    checks: (expecting) => [IsObject(expecting('be an object'))],
  });
}

/** An object whose members are the caller's own. */
export function Dictionary(description: string, options: FieldOptions = {}): PropertyDecorator {
  return field(description, options, {
    schema: { type: Object, additionalProperties: true },
    checks: (expecting) => [IsObject(expecting('be an object'))],
  });
}

/** Whoever reads it checks it. */
export function TextByLanguage(description: string, options: FieldOptions = {}): PropertyDecorator {
  return field(description, options, {
    schema: { oneOf: [{ type: 'string' }, TEXTS_BY_LANGUAGE] },
    checks: () => [],
  });
}

/** An object whose members are the caller's own, or text that stands for one. */
export function DictionaryOrText(description: string, options: FieldOptions = {}): PropertyDecorator {
  const validate = (value: unknown): boolean => typeof value === 'string' || isObject(value);
  return field(description, options, {
    schema: { oneOf: [{ type: 'object', additionalProperties: true }, { type: 'string' }] },
    checks: (expecting) => [
      ValidateBy({ name: 'isObjectOrText', validator: { validate } }, expecting('be an object, or text')),
    ],
  });
}

/** A value whose type depends on a descriptor, and which is checked against that. */
export function Scalar(description: string, options: FieldOptions = {}): PropertyDecorator {
  return field(description, options, {
    schema: { oneOf: [{ type: 'number' }, { type: 'string' }, { type: 'boolean' }] },
    checks: () => [],
  });
}
