/** The API's root, wherever the page is served. */
export const ROOT = new URL('../../', import.meta.url);

export type Query = Record<string, string | number | string[] | undefined>;

export interface Page<T> {
  items: T[];
  cursor?: string;
}

export interface FieldError {
  /** Such as `addresses[0].value`. */
  path: string;
  detail: string;
  /** The columns of an imported file that it is about. */
  headings?: string[];
}

export class ApiError extends Error {
  /** `status` is 0 when no answer came. */
  constructor(
    readonly status: number,
    detail: string,
    readonly errors: FieldError[] = [],
    readonly code?: string,
  ) {
    super(detail);
  }
}

export function isRefusal(error: unknown, status: number): boolean {
  return error instanceof ApiError && error.status === status;
}

export function withQuery(path: string, query: Query): string {
  const pairs = Object.entries(query).flatMap(([name, given]) =>
    [given ?? []].flat().map((value) => [name, String(value)]),
  );
  return `${path}?${new URLSearchParams(pairs).toString()}`;
}

interface Refusal {
  detail?: string;
  reason?: string;
  description?: string;
  code?: string;
  errors?: FieldError[];
}

/** Each of the three APIs has its own word for the cause, and a proxy's error page has none. */
async function refusalIn(response: Response): Promise<ApiError> {
  const { status, headers } = response;
  const body = (headers.get('Content-Type')?.includes('json') ? await response.json() : {}) as Refusal;
  const cause = body.detail ?? body.reason ?? body.description ?? `HTTP ${status}`;
  return new ApiError(status, cause, body.errors, body.code);
}

export class Api {
  constructor(
    private readonly token?: string,
    private readonly onSignedOut?: () => void,
  ) {}

  async request(method: string, path: string, body?: unknown, given?: HeadersInit): Promise<Response> {
    const headers = new Headers(given);
    if (this.token) headers.set('Authorization', `Bearer ${this.token}`);
    const isFile = body instanceof Blob;
    if (body !== undefined && !isFile) headers.set('Content-Type', 'application/json');
    const options = {
      method,
      headers,
      body: isFile ? body : JSON.stringify(body),
      cache: 'no-store',
    } as const;
    const response = await fetch(new URL(path, ROOT), options).catch((error: unknown) => {
      throw new ApiError(0, String(error));
    });
    if (response.ok) return response;
    if (response.status === 401) this.onSignedOut?.();
    throw await refusalIn(response);
  }

  async json<T>(...request: Parameters<Api['request']>): Promise<T> {
    return (await (await this.request(...request)).json()) as T;
  }

  get<T>(path: string): Promise<T> {
    return this.json('GET', path);
  }

  async page<T>(path: string, query: Query): Promise<Page<T>> {
    const response = await this.request('GET', withQuery(path, query));
    const next = /<([^>]+)>; rel="next"/.exec(response.headers.get('Link') ?? '')?.[1];
    const cursor = next && new URL(next).searchParams.get('cursor');
    return { items: (await response.json()) as T[], cursor: cursor ?? undefined };
  }

  async all<T>(path: string, query: Query = {}): Promise<T[]> {
    const all: T[] = [];
    let cursor: string | undefined;
    do {
      const page = await this.page<T>(path, { ...query, cursor });
      all.push(...page.items);
      cursor = page.cursor;
    } while (cursor);
    return all;
  }
}
