import { type FieldError, TocsinError } from '../client/client';
import { Problem } from '../platform/errors/problem';
import { StartFailure } from '../platform/errors/start-failure';

/** Scripts rely on these, so they never change. */
export const EXIT = { done: 0, failed: 1, usage: 2, partial: 3, unavailable: 4, timeout: 5 } as const;
export type ExitCode = (typeof EXIT)[keyof typeof EXIT];

/** A fault that the user can mend. It is told in words, with no stack. */
export class Failure extends Error {
  constructor(
    readonly exitCode: ExitCode,
    readonly code: string,
    message: string,
    readonly facts: { id?: string; status?: number; errors?: FieldError[]; idempotencyKey?: string } = {},
  ) {
    super(message);
  }
}

export function usageFailure(message: string): Failure {
  return new Failure(EXIT.usage, 'usage', message);
}

/** The server words its advice for callers who can set a header or a query parameter. */
const ADVICE: [RegExp, string][] = [
  [/in Content-Type, such as "[^"]*charset=([\w-]+)"/g, 'with an option, as in --charset $1'],
  [/"column=/g, '--column "'],
  [/with column=/g, 'with --column '],
  [/name it in ignoreColumns/g, 'name it in --ignore-column'],
  [/send it with force=true/g, 'add --force'],
  [/Give the import a country,/g, 'Add --country,'],
];

export function forCommandLine(message: string): string {
  return ADVICE.reduce((text, [pattern, option]) => text.replace(pattern, option), message);
}

function failureOfCall({ code, status, errors, temporary, idempotencyKey, message }: TocsinError): Failure {
  if (!temporary) return new Failure(EXIT.failed, code, forCommandLine(message), { status, errors });
  const advice = idempotencyKey
    ? ` To try again and tell nobody twice, add --idempotency-key ${idempotencyKey}`
    : '';
  return new Failure(EXIT.unavailable, code, message + advice, { status, idempotencyKey });
}

/** Undefined for an error that nobody foresaw. */
export function failureOf(error: unknown): Failure | undefined {
  if (error instanceof Failure) return error;
  if (error instanceof TocsinError) return failureOfCall(error);
  if (error instanceof Problem)
    return new Failure(EXIT.failed, error.code, forCommandLine(error.message), { errors: error.errors });
  if (error instanceof StartFailure) return new Failure(EXIT.failed, 'cannot-run', error.message);
  if (error instanceof Error && 'syscall' in error) return new Failure(EXIT.failed, 'system', error.message);
  return undefined;
}
