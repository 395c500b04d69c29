import { LIMITS } from '../limits';
import { Text, Whole } from '../input/fields';
import { UUID } from '../input/standard-fields';

const DEFAULT_PAGE_SIZE = 100;
const CURSOR = 'Where the page begins. Take it from the Link header.';

class PageSize {
  @Whole(`How many items to give; ${DEFAULT_PAGE_SIZE} by default.`, {
    optional: true,
    min: 1,
    max: 1_000_000_000,
  })
  limit?: number;

  /** A larger `limit` is served in several pages. */
  get size(): number {
    return Math.min(this.limit ?? DEFAULT_PAGE_SIZE, LIMITS.pageSize);
  }
}

export class PageQuery extends PageSize {
  @Text(CURSOR, { optional: true, pattern: [UUID, 'come from a Link header'] })
  cursor?: string;
}

/** For things whose ids are names. */
export class NamePageQuery extends PageSize {
  @Text(CURSOR, { optional: true })
  cursor?: string;
}

/** Answered as a bare array, with a Link header if there is more. */
export class Page<T> {
  constructor(
    readonly items: T[],
    readonly nextCursor?: string,
  ) {}

  /**
   * Cuts a page from `rows`, which were fetched with a limit of `query.size + 1`. Rows that state their
   * `bytes` also end the page when they add up to too much.
   */
  static of<T extends { id: string; bytes?: number }>(rows: T[], query: PageSize): Page<T> {
    let bytes = 0;
    const items = rows.filter((row, index) => {
      bytes += row.bytes ?? 0;
      return index === 0 || (index < query.size && bytes <= LIMITS.pageBytes);
    });
    return new Page(items, items.length < rows.length ? items.at(-1)?.id : undefined);
  }

  with<U>(items: U[]): Page<U> {
    return new Page(items, this.nextCursor);
  }

  map<U>(view: (item: T) => U): Page<U> {
    return this.with(this.items.map((item) => view(item)));
  }
}

/** Answered as `body`, with a Location header made of the path's segments. */
export class Located<T> {
  readonly path: string;

  constructor(
    readonly body: T,
    ...segments: string[]
  ) {
    this.path = pathOf(...segments);
  }
}

export function pathOf(...segments: string[]): string {
  return segments.map((segment) => `/${encodeURIComponent(segment)}`).join('');
}

/** A lone string or boolean, which Nest would otherwise send as HTML. */
export class JsonValue<T extends string | boolean> {
  constructor(private readonly value: T) {}

  toJSON(): T {
    return this.value;
  }
}

/** Answered as it is, under a policy that lets nothing in it run or load. */
export class InertDocument {
  constructor(
    readonly mediaType: string,
    readonly content: string,
  ) {}
}

/** A file of any length, made no faster than it is read. */
export class Download {
  constructor(
    /** Its extension gives the media type. */
    readonly filename: string,
    readonly parts: AsyncIterable<string>,
  ) {}
}
