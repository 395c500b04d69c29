/** The `code` of a system or driver error, such as `ENOENT` or a SQLSTATE. */
export function codeOf(error: unknown): string | undefined {
  const code = (error as { code?: unknown } | null | undefined)?.code;
  return typeof code === 'string' ? code : undefined;
}

export function messageOf(error: unknown): string {
  // A refused connection to a name with several addresses has a code but an empty message.
  return error instanceof Error ? error.message || (codeOf(error) ?? error.name) : String(error);
}

/** The error's message as a sentence, and then the advice. */
export function withAdvice(error: unknown, advice?: string): string {
  return `${messageOf(error).replace(/[\s.:]+$/, '')}.${advice ? ` ${advice}` : ''}`;
}
