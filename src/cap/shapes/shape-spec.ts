/** Where an agency publishes the shapes of its codes. It is plain data, so a preset can hold it. */
export interface ShapeSpec {
  zones?: ZoneSpec;
  codeSet?: CodeSetSpec;
}

/**
 * Shapes that are fetched one at a time, each a GeoJSON Feature at `URL/PATH/CODE`.
 *
 * @example
 * { url: 'https://example.org/zones', kinds: [
 *   { type: 'UGC', pattern: '^[A-Z]{2}C\\d{3}$', path: 'county' },
 *   { type: 'UGC', pattern: '^[A-Z]{2}Z\\d{3}$', path: 'forecast' },
 *   { type: 'UGC_FIRE', pattern: '^[A-Z]{2}Z\\d{3}$', path: 'fire' },
 * ] }
 */
export interface ZoneSpec {
  url: string;
  /** The first that fits a code is taken. A code that fits none is not fetched. */
  kinds: { type: string; pattern: string; path: string }[];
}

/**
 * A code set that is published as one file of boundaries.
 *
 * @example
 * { type: 'EMMA_ID', codeProperty: 'code', prefixes: ['CZ'],
 *   listing: { url: 'https://example.org/tree', filesUrl: 'https://example.org/raw' },
 *   shapes: { pattern: '^Geocodes_[\\d_]+\\.json$' }, aliases: { pattern: '^Aliases_[\\d_]+\\.csv$' } }
 */
export interface CodeSetSpec {
  type: string;
  codeProperty: string;
  /** Only the codes that begin with one of these are kept. By default, all. */
  prefixes?: string[];
  /** `url` gives a JSON list of objects with a `name`, and each file is at `FILES_URL/NAME`. */
  listing?: { url: string; filesUrl: string };
  shapes: FileSpec;
  /** A CSV of CODE, ALIAS_CODE and ALIAS_TYPE. */
  aliases?: FileSpec;
}

export interface FileSpec {
  /** If it is given, the listing is not asked for this file. */
  url?: string;
  /** Of the listing's names that fit this regular expression, the last in order is the newest. */
  pattern?: string;
}

export interface SupplyOptions {
  signal: AbortSignal;
  /** Only `user-agent` follows a redirect to another origin. */
  headers?: Record<string, string>;
}

export interface SupplyReport {
  /** Codes whose shapes this call stored. */
  stored: number;
  /** Downloads that another worker has in hand, or that were left for the next call. */
  pending: number;
  /** One sentence each. A failure is reported by every call, until a retry succeeds. */
  failures: string[];
}
