import { readGzip } from '../../platform/archive/gzip';
import type { OutboundAnswer, OutboundHttp } from '../../platform/network/outbound-http';
import { CAP_LIMITS } from '../cap-limits';
import type { Headers } from './source-headers';

const REDIRECTS = [301, 302, 303, 307, 308];
const CONDITIONS = { etag: 'if-none-match', 'last-modified': 'if-modified-since' };

export class Refusal extends Error {
  constructor(
    status: number,
    readonly retryAfterMs?: number,
  ) {
    super(`The server answered ${status}.`);
  }
}

export interface Fetched {
  /** After redirects. */
  url: string;
  bytes: Buffer;
  charset?: string;
  /** The headers that ask whether it has changed since. */
  conditions: Headers;
}

async function fetchedOf(
  url: string,
  { status, headers, body, isCutOff, retryAfterMs }: OutboundAnswer,
): Promise<Fetched> {
  if (status !== 200) throw new Refusal(status, retryAfterMs);
  if (isCutOff) throw new Error(`The document is larger than ${CAP_LIMITS.sourceBytes} bytes.`);
  const conditions = Object.entries(CONDITIONS).flatMap(([given, asked]) => {
    const value = headers[given];
    return typeof value === 'string' ? [[asked, value] as const] : [];
  });
  const isPacked = /^(x-)?gzip$/i.test(String(headers['content-encoding']));
  return {
    url,
    bytes: isPacked ? await readGzip(body, CAP_LIMITS.sourceBytes) : body,
    charset: /;\s*charset="?([^\s";]+)/i.exec(String(headers['content-type']))?.[1],
    conditions: Object.fromEntries(conditions),
  };
}

/** Gets documents for one poll. Every link and every redirect passes the address guard. */
export class SourceFetcher {
  constructor(
    private readonly http: OutboundHttp,
    private readonly headersFor: (url: string) => Headers,
    private readonly signal: AbortSignal,
  ) {}

  async get(url: string): Promise<Fetched> {
    return fetchedOf(...(await this.follow(url, {})));
  }

  /** Undefined if it has not changed. */
  async getIfChanged(url: string, conditions: Headers): Promise<Fetched | undefined> {
    const [finalUrl, answer] = await this.follow(url, conditions);
    const isUnchanged = answer.status === 304 && Object.keys(conditions).length > 0;
    return isUnchanged ? undefined : fetchedOf(finalUrl, answer);
  }

  private async follow(first: string, conditions: Headers): Promise<[string, OutboundAnswer]> {
    for (let url = first, redirects = 0; redirects <= CAP_LIMITS.redirects; redirects++) {
      const answer = await this.http.toUserUrl(url, {
        headers: { ...this.headersFor(url), 'accept-encoding': 'gzip', ...conditions },
        timeoutMs: CAP_LIMITS.fetchSeconds * 1000,
        maxBytes: CAP_LIMITS.sourceBytes,
        signal: this.signal,
      });
      const { location } = answer.headers;
      if (!REDIRECTS.includes(answer.status) || typeof location !== 'string' || !URL.canParse(location, url))
        return [url, answer];
      url = new URL(location, url).href;
    }
    throw new Error(`The server redirected more than ${CAP_LIMITS.redirects} times.`);
  }
}
