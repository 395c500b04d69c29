// What `tocsin/client` exports. Nothing in this folder imports the server's code, or any package.
import { randomUUID } from 'node:crypto';
import type { SigningKey } from './signing';
import { pause, type RequestOptions, Transport, type TransportOptions } from './transport';
import type { Accepted, Audience, Followup, NotifyRequest, Progress } from './types';

export { sign, type Signable, type SigningKey } from './signing';
export { type FieldError, TocsinError } from './tocsin-error';
export type { RequestOptions } from './transport';
export type * from './types';

const FIRST_POLL_MS = 100;
const SLOWEST_POLL_MS = 1000;

/** A producer signs with its key. The admin's token may speak as any producer, and is `admin` by default. */
export type ClientOptions = TransportOptions &
  ((SigningKey & { producerId: string }) | { token: string; producerId?: string });

export interface ReadOptions {
  signal?: AbortSignal;
}

export interface PublishOptions extends ReadOptions {
  /** A new one for each call by default. Give your own to stay safe when your program restarts. */
  idempotencyKey?: string;
}

export interface CapOptions {
  /** The built-in CAP topic by default. */
  topic?: string;
  /** For bytes in a code page that the document does not declare. */
  charset?: string;
}

export interface WaitOptions extends ReadOptions {
  onProgress?: (progress: Progress) => void;
}

function capRequest(document: string | Uint8Array, { topic, charset }: CapOptions): [string, RequestOptions] {
  // A string goes out as UTF-8, whatever its XML declaration says.
  const encoding = typeof document === 'string' ? 'utf-8' : charset;
  return [
    topic === undefined ? '' : `?topic=${encodeURIComponent(topic)}`,
    { body: document, contentType: `application/cap+xml${encoding ? `; charset=${encoding}` : ''}` },
  ];
}

/**
 * Publishes to Tocsin. A call that meets a network fault, a 429 or a 5xx is tried again under the same
 * idempotency key, so nobody is told twice.
 */
export class TocsinClient {
  readonly #transport: Transport;
  readonly #home: string;

  constructor(options: ClientOptions) {
    this.#transport = new Transport(options);
    const producerId = options.producerId ?? ('token' in options ? 'admin' : '');
    if (!producerId) throw new TypeError('The producerId must be given.');
    this.#home = `/producers/${encodeURIComponent(producerId)}`;
  }

  /** Resolves once the notification is committed. */
  notify(request: NotifyRequest, options?: PublishOptions): Promise<Accepted> {
    return this.#publish('/notify', { body: request }, options);
  }

  /** Counts who would be told, and sends nothing. */
  audience(request: NotifyRequest, { signal }: ReadOptions = {}): Promise<Audience> {
    return this.#transport.send('POST', `${this.#home}/audience`, { body: request, signal }, true);
  }

  /** Publishes a Common Alerting Protocol document. */
  notifyCap(document: string | Uint8Array, options: CapOptions & PublishOptions = {}): Promise<Accepted> {
    const [query, request] = capRequest(document, options);
    return this.#publish(`/cap${query}`, request, options);
  }

  /** Counts who would be told of a CAP document, and sends nothing. */
  capAudience(document: string | Uint8Array, options: CapOptions & ReadOptions = {}): Promise<Audience> {
    const [query, request] = capRequest(document, options);
    const path = `${this.#home}/cap/audience${query}`;
    return this.#transport.send('POST', path, { ...request, signal: options.signal }, true);
  }

  /** Updates or cancels a notification, for those who got it. */
  followUp(id: string, followup: Followup, options?: PublishOptions): Promise<Accepted> {
    return this.#publish(`/notifications/${encodeURIComponent(id)}/followups`, { body: followup }, options);
  }

  async progress(id: string, { signal }: ReadOptions = {}): Promise<Progress> {
    const path = `${this.#home}/notifications/${encodeURIComponent(id)}`;
    return (await this.request<{ progress: Progress }>('GET', path, { signal })).progress;
  }

  /** Quiet hours, digests and retries can make this take a day, so bound it with a `signal`. */
  waitUntilDone(id: string, options: WaitOptions = {}): Promise<Progress> {
    return this.#poll(id, ({ done }) => done, options);
  }

  /** As `waitUntilDone`, and also waits for those who are to get a later update in this one's place. */
  waitForEveryone(id: string, options: WaitOptions = {}): Promise<Progress> {
    return this.#poll(id, ({ done, people }) => done && people.waiting === 0, options);
  }

  /** Calls any route that answers JSON. A POST without an `idempotencyKey` is tried again only after a 429. */
  request<T = unknown>(method: string, path: string, options: RequestOptions = {}): Promise<T> {
    return this.#transport.send(method, path, options);
  }

  async #poll(
    id: string,
    isOver: (progress: Progress) => boolean,
    { signal, onProgress }: WaitOptions,
  ): Promise<Progress> {
    for (let waitMs = FIRST_POLL_MS; ; waitMs = Math.min(waitMs * 1.5, SLOWEST_POLL_MS)) {
      const progress = await this.progress(id, { signal });
      onProgress?.(progress);
      if (isOver(progress)) return progress;
      await pause(waitMs, signal);
    }
  }

  #publish(path: string, request: RequestOptions, options: PublishOptions = {}): Promise<Accepted> {
    const { idempotencyKey = randomUUID(), signal } = options;
    return this.request('POST', this.#home + path, { ...request, idempotencyKey, signal });
  }
}
