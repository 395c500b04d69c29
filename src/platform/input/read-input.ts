import { Type } from '@nestjs/common';
import { validateSync, ValidationError } from 'class-validator';
import { FieldError, invalid, invalidFields, MOST_ERRORS_SHOWN, pathTo, quote } from '../errors/problem';
import { isJsonObject, JsonObject } from '../text/json';
import { atOnce, Steps } from '../time/steps';
import { Field, shapeOf } from './field-registry';

// class-transformer is left out on purpose: it copies every coordinate of a shape, and it takes a payload's
// own "constructor" key for a class.

function* readItem(field: Field, value: unknown, path: string): Steps<unknown> {
  if (field.nested) return isJsonObject(value) ? yield* instantiate(field.nested, value, path) : value;
  return field.convert ? field.convert(value) : value;
}

function* readValue(field: Field, value: unknown, path: string): Steps<unknown> {
  if (field.list === undefined) return yield* readItem(field, value, path);
  if (!Array.isArray(value)) return value;
  if (value.length > field.list) throw invalid(path, `must have at most ${field.list} items`);
  const items: unknown[] = [];
  for (const item of value) {
    items.push(yield* readItem(field, item, pathTo(path, items.length)));
    yield;
  }
  return items;
}

/** An unknown field is refused, since a misspelt filter would otherwise mean "everything". */
function* instantiate<T extends object>(type: Type<T>, plain: JsonObject, path: string): Steps<T> {
  const { fields, byName, ignored } = shapeOf(type);
  const input = new type() as JsonObject;
  for (const [name, value] of Object.entries(plain)) {
    const named = byName.get(name.toLowerCase());
    const field = named?.plural && Array.isArray(value) ? byName.get(named.plural.toLowerCase()) : named;
    if (value === null || value === undefined || (!field && ignored.has(name.toLowerCase()))) continue;
    if (!field) {
      const known = fields.map(({ property }) => property).join(', ');
      throw invalid(
        pathTo(path, name.slice(0, 60).toWellFormed()),
        `is not a known field; the fields here are ${known}`,
      );
    }
    const read = yield* readValue(field, value, pathTo(path, field.property));
    if (field.property in input && JSON.stringify(input[field.property]) !== JSON.stringify(read)) {
      throw invalid(pathTo(path, field.property), `is given twice, also as ${quote(name)}`);
    }
    input[field.property] = read;
  }
  return input as T;
}

/** One object at a time, since class-validator would go through all that are nested without a pause. */
function* validate(input: object, path: string, errors: FieldError[]): Steps<void> {
  const own = validateSync(input, { stopAtFirstError: true });
  yield;
  for (const { property, nested, list } of shapeOf(input.constructor).fields) {
    const value = (input as JsonObject)[property];
    const failed = own.findIndex((error) => error.property === property);
    if (failed >= 0) errors.push(...own.splice(failed, 1).flatMap((error) => faultsOf(error, path)));
    else if (nested && value !== undefined) {
      const at = pathTo(path, property);
      for (const [index, item] of (list === undefined ? [value] : (value as unknown[])).entries()) {
        if (errors.length >= MOST_ERRORS_SHOWN) return;
        yield* validate(item as object, list === undefined ? at : pathTo(at, index), errors);
      }
    }
  }
  errors.push(...own.flatMap((error) => faultsOf(error, path)));
}

function faultsOf({ property, constraints = {} }: ValidationError, parent: string): FieldError[] {
  return Object.values(constraints).map((detail) => ({ path: pathTo(parent, property), detail }));
}

/** Reads parsed JSON into a class whose fields are declared with the decorators of fields.ts. */
export function* readingInput<T extends object>(type: Type<T>, plain: unknown, path = ''): Steps<T> {
  if (!isJsonObject(plain)) throw invalid(path, `expected a JSON object, not ${quote(plain)}`);
  const input = yield* instantiate(type, plain, path);
  const errors: FieldError[] = [];
  yield* validate(input, path, errors);
  if (errors.length > 0) throw invalidFields(errors);
  return input;
}

export function readInput<T extends object>(type: Type<T>, plain: unknown, path = ''): T {
  return atOnce(readingInput(type, plain, path));
}

/** Reads `a,b`, `[a, b]` and `["a","b"]` alike. */
export function splitList(text: string): string[] {
  return text
    .trim()
    .replace(/^\[(.*)\]$/s, '$1')
    .split(',')
    .map((item) => item.trim().replace(/^"(.*)"$/s, '$1'));
}

export function queryFieldName(parameter: string): string {
  return parameter.replace(/\[\]$/, '').toLowerCase();
}

/** Reads the parameters that `type` declares from a query string, and leaves the others. */
export function readQuery<T extends object>(type: Type<T>, query: Record<string, string | string[]>): T {
  const texts = new Map<Field, string[]>();
  for (const [parameter, value] of Object.entries(query)) {
    const field = shapeOf(type).byName.get(queryFieldName(parameter));
    if (field) texts.set(field, [...(texts.get(field) ?? []), ...[value].flat()]);
  }
  const plain: JsonObject = {};
  for (const [{ property, list, keepsCommas, fromText = (text: string) => text }, values] of texts) {
    if (list === undefined && values.length > 1) throw invalid(property, 'is given more than once');
    const items = keepsCommas ? values : values.flatMap(splitList);
    plain[property] = list === undefined ? fromText(values[0]) : items.map(fromText);
  }
  return readInput(type, plain);
}
