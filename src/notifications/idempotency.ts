import { createHash, Hash } from 'node:crypto';
import { createParamDecorator, ExecutionContext } from '@nestjs/common';
import { ApiHeader } from '@nestjs/swagger';
import type { Request } from 'express';
import { invalid } from '../platform/errors/problem';
import { countValues, isJsonObject, JsonObject } from '../platform/text/json';
import { inSlices, Steps } from '../platform/time/steps';

export interface Idempotency {
  key: string;
  requestHash: Buffer;
}

const VALUES_AT_A_TIME = 5000;
const ITEMS_AT_A_TIME = 500;

function withSortedKeys(_: string, value: unknown): unknown {
  return isJsonObject(value)
    ? Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)))
    : value;
}

function isSmall(value: unknown): boolean {
  return countValues(value, VALUES_AT_A_TIME) <= VALUES_AT_A_TIME;
}

/** Hashes what `JSON.stringify(value, withSortedKeys)` would write, a part at a time. */
function* addTo(hash: Hash, value: unknown): Steps<void> {
  if (isSmall(value)) hash.update(JSON.stringify(value, withSortedKeys));
  else if (Array.isArray(value)) yield* addItemsTo(hash, value);
  else {
    const members = Object.entries(withSortedKeys('', value) as JsonObject).filter(
      ([, one]) => one !== undefined,
    );
    for (const [index, [name, member]] of members.entries())
      yield* addTo(hash.update(`${index > 0 ? ',' : '{'}${JSON.stringify(name)}:`), member);
    hash.update('}');
  }
  yield;
}

function* addItemsTo(hash: Hash, items: unknown[]): Steps<void> {
  for (let start = 0; start < items.length; start += ITEMS_AT_A_TIME) {
    const some = items.slice(start, start + ITEMS_AT_A_TIME);
    hash.update(start > 0 ? ',' : '[');
    if (isSmall(some)) hash.update(JSON.stringify(some, withSortedKeys).slice(1, -1));
    else for (const [index, item] of some.entries()) yield* addTo(hash.update(index > 0 ? ',' : ''), item);
    yield;
  }
  hash.update(']');
}

/** A retry may write its JSON in another order or spacing, and is still the same request. */
export async function idempotencyOf(
  key: string | undefined,
  request: unknown,
): Promise<Idempotency | undefined> {
  if (key === undefined) return undefined;
  if (!/^[\x20-\x7e]{1,255}$/.test(key))
    throw invalid('Idempotency-Key', 'must be 1 to 255 printable ASCII characters');
  const hash = createHash('sha256');
  await inSlices(addTo(hash, request));
  return { key, requestHash: hash.digest() };
}

const documentHeader: ParameterDecorator = (controller, method = '') => {
  const description = 'Repeating a request under the same key sends nothing twice.';
  const descriptor = Object.getOwnPropertyDescriptor(controller, method) as PropertyDescriptor;
  ApiHeader({ name: 'Idempotency-Key', required: false, description })(controller, method, descriptor);
};

export const IdempotencyKey = createParamDecorator(
  (_: unknown, context: ExecutionContext) =>
    context.switchToHttp().getRequest<Request>().get('Idempotency-Key'),
  [documentHeader],
);
