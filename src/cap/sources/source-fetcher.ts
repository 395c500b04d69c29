import { Injectable } from '@nestjs/common';
import { OutboundAnswer, OutboundHttp } from '../../platform/network/outbound-http';
import { inSlices } from '../../platform/time/steps';
import { readingXml, XmlElement } from '../../xml/read-xml';
import { CAP_LIMITS } from '../cap-limits';

const ACCEPT =
  'application/cap+xml, application/atom+xml, application/rss+xml, application/xml;q=0.9, */*;q=0.1';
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
  root: XmlElement;
  bytes: number;
  warnings: string[];
  /** The headers that ask whether it has changed since. */
  conditions: Record<string, string>;
}

async function fetchedOf(
  url: string,
  { status, headers, body, isCutOff, retryAfterMs }: OutboundAnswer,
): Promise<Fetched> {
  if (status !== 200) throw new Refusal(status, retryAfterMs);
  if (isCutOff) throw new Error(`The document is larger than ${CAP_LIMITS.sourceBytes} bytes.`);
  const warnings: string[] = [];
  const charset = /;\s*charset="?([^\s";]+)/i.exec(String(headers['content-type']))?.[1];
  const conditions = Object.entries(CONDITIONS).flatMap(([given, asked]) => {
    const value = headers[given];
    return typeof value === 'string' ? [[asked, value] as const] : [];
  });
  return {
    url,
    root: await inSlices(readingXml(body, charset, warnings)),
    bytes: body.length,
    warnings,
    conditions: Object.fromEntries(conditions),
  };
}

/** Gets XML from a source. Every link and every redirect passes the address guard. */
@Injectable()
export class SourceFetcher {
  constructor(private readonly http: OutboundHttp) {}

  async get(url: string, signal: AbortSignal): Promise<Fetched> {
    return fetchedOf(...(await this.follow(url, {}, signal)));
  }

  /** Undefined if it has not changed. */
  async getIfChanged(
    url: string,
    conditions: Record<string, string>,
    signal: AbortSignal,
  ): Promise<Fetched | undefined> {
    const [finalUrl, answer] = await this.follow(url, conditions, signal);
    return answer.status === 304 ? undefined : fetchedOf(finalUrl, answer);
  }

  private async follow(
    first: string,
    conditions: Record<string, string>,
    signal: AbortSignal,
  ): Promise<[string, OutboundAnswer]> {
    const options = {
      headers: { accept: ACCEPT, 'accept-encoding': 'identity', ...conditions },
      timeoutMs: CAP_LIMITS.fetchSeconds * 1000,
      maxBytes: CAP_LIMITS.sourceBytes,
      signal,
    };
    for (let url = first, redirects = 0; redirects <= CAP_LIMITS.redirects; redirects++) {
      const answer = await this.http.toUserUrl(url, options);
      const { location } = answer.headers;
      if (!REDIRECTS.includes(answer.status) || typeof location !== 'string' || !URL.canParse(location, url))
        return [url, answer];
      url = new URL(location, url).href;
    }
    throw new Error(`The server redirected more than ${CAP_LIMITS.redirects} times.`);
  }
}
