import { createHash } from 'node:crypto';
import { createParamDecorator, ExecutionContext } from '@nestjs/common';
import { ApiHeader } from '@nestjs/swagger';
import type { Request } from 'express';
import { invalid } from '../platform/errors/problem';
import { isJsonObject } from '../platform/text/json';

export interface Idempotency {
  key: string;
  requestHash: Buffer;
}

/** Lists of plain values are not copied. A replacer for JSON.stringify would be called for every coordinate. */
function withSortedKeys(value: unknown): unknown {
  if (Array.isArray(value))
    return value.some((item) => typeof item === 'object') ? value.map(withSortedKeys) : value;
  if (!isJsonObject(value) || value instanceof Date) return value;
  const names = Object.keys(value).sort();
  return Object.fromEntries(names.map((name) => [name, withSortedKeys(value[name])]));
}

/** A retry may write its JSON in another order or spacing, and is still the same request. */
export function idempotencyOf(key: string | undefined, request: unknown): Idempotency | undefined {
  if (key === undefined) return undefined;
  if (!/^[\x20-\x7e]{1,255}$/.test(key))
    throw invalid('Idempotency-Key', 'must be 1 to 255 printable ASCII characters');
  return {
    key,
    requestHash: createHash('sha256')
      .update(JSON.stringify(withSortedKeys(request)))
      .digest(),
  };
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
