import type { VNode } from 'preact';
import { ApiError } from '../api/client.js';
import { t } from '../words/language.js';

/** A fault in what was entered, already in the reader's language. It shows beside the field named `path`. */
export class Mistake extends Error {
  constructor(
    message: string,
    readonly path?: string,
  ) {
    super(message);
  }
}

export function asError(caught: unknown): Error {
  // Anything else is a fault of the page, which belongs in the browser's log too.
  if (!(caught instanceof Mistake || caught instanceof ApiError)) reportError(caught);
  return caught instanceof Error ? caught : new Error(String(caught));
}

export function ErrorText({ error }: { error: Error }): VNode {
  if (error instanceof Mistake) return <>{error.message}</>;
  const { status, errors = [] }: Partial<ApiError> = error instanceof ApiError ? error : {};
  if (status === 0) return <>{t.unreachable}</>;
  if (status === 429) return <>{t.tooMany}</>;
  const cause = errors.length > 0 ? errors.map(({ detail }) => detail).join('; ') : error.message;
  return (
    <>
      {t.failed} <span lang="en">{cause}</span>
    </>
  );
}

export function ErrorNotice({ error }: { error?: Error }): VNode | null {
  return error ? (
    <p class="notice bad" role="alert">
      <ErrorText error={error} />
    </p>
  ) : null;
}
