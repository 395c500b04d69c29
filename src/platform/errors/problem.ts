/** The catalogue of errors. Programs rely on the codes, so they never change. */
export const PROBLEMS = {
  'invalid-input': { status: 400, title: 'The input is not valid' },
  'malformed-body': { status: 400, title: 'The body cannot be read' },
  unauthenticated: { status: 401, title: 'Credentials are missing or not valid' },
  'bad-signature': { status: 401, title: 'The signature does not match' },
  'stale-date': { status: 401, title: 'The signed date is not current' },
  'replayed-signature': { status: 401, title: 'The signature was already used' },
  forbidden: { status: 403, title: 'The caller may not do this' },
  'not-found': { status: 404, title: 'Not found' },
  duplicate: { status: 409, title: 'It already exists' },
  'in-use': { status: 409, title: 'Something depends on it' },
  'idempotency-conflict': { status: 409, title: 'The idempotency key belongs to another request' },
  'import-running': { status: 409, title: 'Another import is running' },
  conflict: { status: 409, title: 'Its state does not allow this' },
  'too-large': { status: 413, title: 'The body is too large' },
  'unsupported-media-type': { status: 415, title: 'The body is of a kind that is not read here' },
  'rate-limited': { status: 429, title: 'Too many requests' },
  internal: { status: 500, title: 'Internal error' },
  unavailable: { status: 503, title: 'The service is not available' },
} as const;

export type ProblemCode = keyof typeof PROBLEMS;

export interface FieldError {
  path: string;
  detail: string;
}

/** A refusal that the caller is meant to read. */
export class Problem extends Error {
  constructor(
    readonly code: ProblemCode,
    detail: string,
    readonly errors: FieldError[] = [],
  ) {
    super(detail);
  }

  get status(): number {
    return PROBLEMS[this.code].status;
  }
}

export class RateLimited extends Problem {
  constructor(readonly retryAfterSeconds: number) {
    super('rate-limited', `There have been too many requests. Try again in ${retryAfterSeconds} seconds.`);
  }
}

export const MOST_ERRORS_SHOWN = 20;

export function invalidFields(errors: FieldError[]): Problem {
  const shown = errors.slice(0, MOST_ERRORS_SHOWN);
  const detail = shown.map(({ path, detail }) => (path ? `${path}: ${detail}` : detail)).join('; ');
  return new Problem('invalid-input', detail, shown);
}

export function invalid(path: string, detail: string): Problem {
  return invalidFields([{ path, detail }]);
}

export function notFound(what: string): Problem {
  return new Problem('not-found', `There is no such ${what}.`);
}

export function found<T>(value: T | null | undefined, what: string): T {
  if (value === null || value === undefined) throw notFound(what);
  return value;
}

export function pathTo(parent: string, key: string | number): string {
  if (typeof key === 'number') return `${parent}[${key}]`;
  return parent ? `${parent}.${key}` : key;
}

const LONGEST_QUOTE = 80;

/** Shows a caller's value inside a message, cut short so that a huge one is neither written out nor echoed. */
export function quote(value: unknown): string {
  let values = 0;
  const beginningOf = (_: string, part: unknown): unknown => {
    if (++values > LONGEST_QUOTE) return undefined;
    return typeof part === 'string' || Array.isArray(part) ? part.slice(0, LONGEST_QUOTE) : part;
  };
  const text = value === undefined ? 'nothing' : JSON.stringify(value, beginningOf);
  return text.length > LONGEST_QUOTE ? `${text.slice(0, LONGEST_QUOTE - 3).toWellFormed()}…` : text;
}
