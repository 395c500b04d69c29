import type { OpenAPIObject } from '@nestjs/swagger';

export type Operation = NonNullable<OpenAPIObject['paths'][string]['get']> & {
  'x-allow'?: string[];
  'x-scope'?: string;
  /** What the page asks before it runs the operation. */
  'x-confirm'?: string;
};

export interface Route {
  /** In lower case, as the document has it. */
  method: string;
  path: string;
  operation: Operation;
}

export function routesOf({ paths }: OpenAPIObject): Route[] {
  return Object.entries(paths).flatMap(([path, item]) =>
    Object.entries(item).map(([method, operation]) => ({ method, path, operation: operation as Operation })),
  );
}
