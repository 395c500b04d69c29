import type { ClientHttp2Session, SecureClientSessionOptions } from 'node:http2';
import { Inject, Injectable, OnApplicationShutdown } from '@nestjs/common';
import type { Dispatcher } from 'undici';
import { Settings } from '../config/settings';
import { VERSION } from '../package-root';
import { faultOfUrl, ForbiddenAddress } from './address-guard';
import { openHttp2Session } from './http2-session';
import { type RouteRequest, Routes } from './routes';

export interface OutboundRequest {
  method?: Dispatcher.HttpMethod;
  headers?: Record<string, string>;
  body?: string | Buffer;
  /** For the whole exchange. */
  timeoutMs: number;
  /** The answer is cut off here; 64 KiB by default. */
  maxBytes?: number;
  signal?: AbortSignal;
}

export interface OutboundAnswer {
  status: number;
  headers: Partial<Record<string, string | string[]>>;
  body: Buffer;
  isCutOff: boolean;
  /** What a Retry-After header asks for. */
  retryAfterMs?: number;
}

function retryAfterMs(header: string | string[] | undefined): number | undefined {
  if (typeof header !== 'string') return undefined;
  const waitMs = /^\d+$/.test(header) ? Number(header) * 1000 : Date.parse(header) - Date.now();
  return Number.isNaN(waitMs) ? undefined : Math.max(waitMs, 0);
}

/** All outbound HTTP. It follows no redirect, and goes through the operator's proxy if there is one. */
@Injectable()
export class OutboundHttp implements OnApplicationShutdown {
  private readonly open: Routes;
  private readonly guarded: Routes;

  constructor(@Inject(Settings) private readonly settings: Pick<Settings, 'outboundAllow' | 'proxies'>) {
    this.open = new Routes(settings.proxies);
    this.guarded = new Routes(settings.proxies, settings.outboundAllow);
  }

  /** Why this URL of a user's would be refused, if its text tells. */
  faultOf(url: string): string | undefined {
    return faultOfUrl(url, this.settings.outboundAllow);
  }

  /** For a URL from the operator's settings, which may lead anywhere. */
  toProvider(url: string, options: OutboundRequest): Promise<OutboundAnswer> {
    return this.exchange(this.open, url, options);
  }

  /** For a URL that came through the API. Throws ForbiddenAddress if it leads to a private address. */
  async toUserUrl(url: string, options: OutboundRequest): Promise<OutboundAnswer> {
    const fault = this.faultOf(url);
    if (fault) throw new ForbiddenAddress(`The URL ${fault}.`);
    return this.exchange(this.guarded, url, options);
  }

  /** As `toProvider`, for a response of any size. The caller bounds the time, and reads the body. */
  streamFromProvider(url: URL, options: RouteRequest): Promise<Dispatcher.ResponseData> {
    return this.open.request(url, options);
  }

  /** As `http2.connect`, for an origin from the operator's settings. */
  http2ToProvider(origin: string, options: SecureClientSessionOptions): ClientHttp2Session {
    const url = new URL(origin);
    return openHttp2Session(url, options, this.settings.proxies.proxyFor(url));
  }

  async onApplicationShutdown(): Promise<void> {
    await Promise.all([this.open.destroy(), this.guarded.destroy()]);
  }

  private async exchange(routes: Routes, url: string, options: OutboundRequest): Promise<OutboundAnswer> {
    const { method = 'GET', headers, body, timeoutMs, maxBytes = 65_536 } = options;
    const overdue = new AbortController();
    const timer = setTimeout(
      () => overdue.abort(new Error(`No answer came within ${timeoutMs} ms.`)),
      timeoutMs,
    );
    const signal = options.signal ? AbortSignal.any([options.signal, overdue.signal]) : overdue.signal;
    try {
      const sent = { 'user-agent': `Tocsin/${VERSION}`, ...headers };
      const answer = await routes.request(new URL(url), { method, body, signal, headers: sent });
      const chunks: Buffer[] = [];
      let bytes = 0;
      for await (const chunk of answer.body as AsyncIterable<Buffer>) {
        chunks.push(chunk);
        bytes += chunk.length;
        if (bytes > maxBytes) break;
      }
      return {
        status: answer.statusCode,
        headers: answer.headers,
        body: Buffer.concat(chunks, Math.min(bytes, maxBytes)),
        isCutOff: bytes > maxBytes,
        retryAfterMs: retryAfterMs(answer.headers['retry-after']),
      };
    } finally {
      clearTimeout(timer);
    }
  }
}
