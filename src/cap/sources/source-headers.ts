import { Injectable } from '@nestjs/common';
import { Keyring } from '../../platform/config/keyring';
import { invalid, pathTo, quote } from '../../platform/errors/problem';
import { LIMITS } from '../../platform/limits';
import { VERSION } from '../../platform/package-root';
import type { JsonObject } from '../../platform/text/json';
import { CAP_LIMITS } from '../cap-limits';
import type { Feed } from './feed';
import type { SourceEntity } from './source.entity';
import { SourceSettings } from './source.settings';

export type Headers = Record<string, string>;

const ACCEPT =
  'application/cap+xml, application/atom+xml, application/rss+xml, application/xml;q=0.9, */*;q=0.1';
const NAME = /^[a-z\d][\w.-]{0,99}$/i;
const RESERVED =
  /^(host|connection|keep-alive|upgrade|expect|te|range|accept-encoding|transfer-encoding|(content|if|proxy)-.*)$/i;

/** No message repeats a value, since it may be a secret. */
export function readHeaders(given: JsonObject): Headers {
  if (Object.keys(given).length > CAP_LIMITS.sourceHeaders)
    throw invalid('headers', `may have at most ${CAP_LIMITS.sourceHeaders} members`);
  const pairs = Object.entries(given).map(([name, value]) => {
    if (!NAME.test(name)) throw invalid('headers', "has a member whose name is not a header's");
    if (RESERVED.test(name))
      throw invalid('headers', `must not have ${quote(name)}, which Tocsin sets itself`);
    if (typeof value !== 'string' || !/^[ -~]+$/.test(value) || value.length > LIMITS.addressLength)
      throw invalid(
        pathTo('headers', name),
        `must be 1 to ${LIMITS.addressLength} printable ASCII characters`,
      );
    return [name.toLowerCase(), value.trim()] as const;
  });
  return Object.fromEntries(pairs);
}

function ownerOf(url: string): string {
  return `source at ${new URL(url).origin}`;
}

/** The headers of a source's requests. Its own are stored encrypted, and go only to the origin of its URL. */
@Injectable()
export class SourceHeaders {
  constructor(
    private readonly keyring: Keyring,
    private readonly settings: SourceSettings,
  ) {}

  seal(headers: Headers, url: string): Pick<SourceEntity, 'headers' | 'headerNames'> {
    const headerNames = Object.keys(headers);
    return {
      headerNames,
      headers: headerNames.length > 0 ? this.keyring.seal(JSON.stringify(headers), ownerOf(url)) : null,
    };
  }

  of(
    { headers, contact: ownContact }: Pick<SourceEntity, 'headers' | 'contact'>,
    feed: Feed,
  ): (url?: string) => Headers {
    const own = headers && this.open(headers, feed.url);
    const contact = ownContact ?? this.settings.contact;
    const common = {
      accept: feed.preset?.accept ?? ACCEPT,
      'user-agent': `Tocsin/${VERSION}${contact ? ` (${contact})` : ''}`,
    };
    return (url = '') =>
      URL.canParse(url) && ownerOf(url) === ownerOf(feed.url) ? { ...common, ...own } : common;
  }

  private open(sealed: Buffer, url: string): Headers {
    try {
      return JSON.parse(this.keyring.open(sealed, ownerOf(url))) as Headers;
    } catch (cause) {
      throw new Error('Its headers were stored under another APP_SECRET. Give them again.', { cause });
    }
  }
}
