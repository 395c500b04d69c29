import type { CapAlert } from '../document/cap-alert';
import type { Reading } from '../intake/cap-intake';
import { asLine } from '../intake/wording';
import type { ShapeSpec } from '../shapes/shape-spec';

export type Credit = NonNullable<Reading['credit']>;

export interface Region {
  /** As the agency's URLs have it. */
  id: string;
  name: string;
  /** Of a country: ISO 3166-1. */
  code?: string;
}

/** What a source reads beside its feed. docs/warnings.md explains each. */
export type Urls = Partial<
  Record<'cancels' | 'zones' | 'messages' | 'geocodes' | 'aliases' | 'listing' | 'files', string>
>;

/** All that Tocsin knows of one agency's feed. */
export interface Preset {
  id: string;
  name: string;
  /** ISO 3166-1. Without it, each region is a country. */
  country?: string;
  /** Without it, the feed is not divided. */
  regions?: Region[];
  needsRegion?: boolean;
  feedUrl(region?: Region): string;
  /** Its other URLs. One that is made from `feedUrl` follows the feed to wherever that is. */
  urls?(feedUrl: string, region?: Region): Urls;
  /** The list of cancellations, cut to those since a time. */
  cancelsSince?(url: string, since: Date): string;
  accept?: string;
  /** In the User-Agent. */
  wantsContact?: boolean;
  shapes?(urls: Urls, region?: Region): ShapeSpec;
  /** Whether a warning that leaves the feed has ended. Where that is not known, the operator may say so. */
  fullState?: boolean;
  /** Of the documents that the feed links to, only these make up the full state. */
  stateLinks?: RegExp;
  /** Each document replaces the last, whichever that was. */
  isBulletin?: boolean;
  credit: Credit;
  /** It passes on others' warnings, and the issuer is to be named too. */
  creditsSender?: boolean;
  termsUrl: string;
}

/** From `ID Name` or `ID CODE Name`, with commas between them. */
export function regionsOf(list: string, { withCodes = false } = {}): Region[] {
  return list.split(',').map((item) => {
    const [id, ...words] = item.trim().split(/\s+/);
    return withCodes ? { id, code: words[0], name: words.slice(1).join(' ') } : { id, name: words.join(' ') };
  });
}

export function creditOf({ credit, creditsSender }: Preset, { infos }: CapAlert): Credit {
  const sender = creditsSender && asLine(infos.find(({ senderName }) => senderName)?.senderName ?? '');
  return sender ? { ...credit, text: `${sender} / ${credit.text}` } : credit;
}
