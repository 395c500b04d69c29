import { ApiError, ROOT, withQuery } from '../api/client.js';
import { toast } from '../kit/notices.js';
import { Store } from '../kit/store.js';
import { t } from '../words/language.js';
import type { Me } from './session.js';

const FIRST_PAUSE_MS = 1000;
const LONGEST_PAUSE_MS = 30_000;
const BURST_MS = 100;

export interface InboxMessage {
  type: string;
  subject?: string;
  seen: boolean;
  message: { id: string; timestamp: number; text: string };
  payload?: {
    action?: unknown;
    priority?: unknown;
    expiresAt?: unknown;
    followup?: unknown;
    language?: string;
  };
}

export const unread = new Store(0);
export const isConnectionLost = new Store(false);
/** Each grows when its list should be read again. */
export const versions = { inbox: new Store(0), banners: new Store(0) };

/** A burst of events leads to one reading. */
function outdate(version: Store<number>): void {
  const seen = version.value;
  setTimeout(() => version.value === seen && version.set(seen + 1), BURST_MS);
}

/** Follows the inbox's stream on every part of the page. */
export class Live {
  private pauseMs = FIRST_PAUSE_MS;
  private attempt = new AbortController();

  constructor(private readonly me: Me) {}

  start(): void {
    document.addEventListener('visibilitychange', () => void this.connect());
    void this.connect();
  }

  /** Hidden tabs let go, since a browser keeps only six connections to a host and each mail's link opens a tab. */
  private async connect(): Promise<void> {
    this.attempt.abort();
    const { signal } = (this.attempt = new AbortController());
    if (document.hidden) return;
    const user = this.me.consumer.username;
    try {
      const { ticket } = await this.me.api.json<{ ticket: string }>('POST', 'stream/tickets', { user });
      if (signal.aborted) return;
      const stream = new EventSource(new URL(withQuery('stream', { user, ticket }), ROOT));
      signal.onabort = () => stream.close();
      this.listen(stream);
    } catch (error) {
      if (!(error instanceof ApiError)) throw error;
      if (!signal.aborted) this.reconnect();
    }
  }

  private listen(stream: EventSource): void {
    const on = (event: string, handle: (data: string) => unknown): void =>
      stream.addEventListener(event, ({ data }: MessageEvent<string>) => handle(data));
    on('open', () => {
      this.pauseMs = FIRST_PAUSE_MS;
      isConnectionLost.set(false);
    });
    // The browser would try again with a ticket that has run out.
    on('error', () => {
      stream.close();
      this.reconnect();
    });
    on('message', (data) => {
      const { subject, message } = JSON.parse(data) as InboxMessage;
      toast(`${t.newMessage}: ${subject ?? message.text}`);
    });
    on('counts', (data) => unread.set((JSON.parse(data) as Record<string, number>)['user-total-unseen']));
    for (const event of ['open', 'message', 'seen', 'deleted']) on(event, () => outdate(versions.inbox));
    for (const event of ['open', 'system-message', 'system-message-ended'])
      on(event, () => outdate(versions.banners));
  }

  private reconnect(): void {
    if (this.pauseMs > FIRST_PAUSE_MS) isConnectionLost.set(true);
    // At random, so that all readers do not return to a restarted server at once.
    const timer = setTimeout(() => void this.connect(), this.pauseMs * (0.5 + Math.random()));
    this.attempt.signal.onabort = () => clearTimeout(timer);
    this.pauseMs = Math.min(this.pauseMs * 2, LONGEST_PAUSE_MS);
  }
}
