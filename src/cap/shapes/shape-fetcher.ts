import { createHash } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { messageOf } from '../../platform/errors/caught';
import { OutboundHttp } from '../../platform/network/outbound-http';
import { parsingJson } from '../../platform/text/json';
import { inSlices } from '../../platform/time/steps';
import { CAP_LIMITS } from '../cap-limits';
import type { SupplyOptions } from './shape-spec';

const REDIRECTS = [301, 302, 303, 307, 308];
const LONGEST_REASON = 300;

export class BadStatus extends Error {
  constructor(
    readonly status: number,
    readonly retryAfterMs?: number,
  ) {
    super(`The server answered ${status}.`);
  }
}

/** What a download is remembered by. Once its URL is corrected, it is another one, and is tried at once. */
export function downloadIdOf(...parts: unknown[]): string {
  return createHash('sha256').update(JSON.stringify(parts)).digest('base64url');
}

/** Text that can be stored, though the error may quote a file. */
export function reasonOf(error: unknown): string {
  return messageOf(error)
    .slice(0, LONGEST_REASON)
    .toWellFormed()
    .replace(/\p{Cc}/gu, ' ');
}

/** Appends path segments, and keeps the query. */
export function urlBelow(base: string, ...segments: string[]): string {
  const url = new URL(base);
  url.pathname = [url.pathname.replace(/\/$/, ''), ...segments.map(encodeURIComponent)].join('/');
  return url.href;
}

/** Gets files of shapes. Every URL and every redirect passes the address guard. */
@Injectable()
export class ShapeFetcher {
  constructor(private readonly http: OutboundHttp) {}

  async json(url: string, options: SupplyOptions): Promise<unknown> {
    const limits = { bytes: CAP_LIMITS.sourceBytes, seconds: CAP_LIMITS.fetchSeconds };
    const body = await this.bytes(url, limits, options);
    return inSlices(parsingJson(new TextDecoder().decode(body), 'The response'));
  }

  async bytes(
    first: string,
    { bytes, seconds }: { bytes: number; seconds: number },
    { signal, headers = {} }: SupplyOptions,
  ): Promise<Buffer> {
    const deadline = Date.now() + seconds * 1000;
    const given = Object.entries(headers).map(([name, value]) => [name.toLowerCase(), value] as const);
    for (let url = first, redirects = 0; redirects <= CAP_LIMITS.redirects; redirects++) {
      const isHome = new URL(url).origin === new URL(first).origin;
      const answer = await this.http.toUserUrl(url, {
        headers: {
          ...Object.fromEntries(given.filter(([name]) => isHome || name === 'user-agent')),
          accept: 'application/geo+json, application/json;q=0.9, */*;q=0.1',
          'accept-encoding': 'identity',
        },
        timeoutMs: Math.max(deadline - Date.now(), 1),
        maxBytes: bytes,
        signal,
      });
      const { location } = answer.headers;
      if (REDIRECTS.includes(answer.status) && typeof location === 'string' && URL.canParse(location, url)) {
        url = new URL(location, url).href;
        continue;
      }
      if (answer.status !== 200) throw new BadStatus(answer.status, answer.retryAfterMs);
      if (answer.isCutOff) throw new Error(`The file is larger than ${bytes} bytes.`);
      return answer.body;
    }
    throw new Error(`The server redirected more than ${CAP_LIMITS.redirects} times.`);
  }
}
