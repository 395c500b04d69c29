import { ApiError, ROOT, withQuery } from '../api/client.js';
import type { Banner } from '../api/shapes.js';
import { bannerBox } from '../ui/banner.js';
import { removeButton } from '../ui/controls.js';
import { fill, h, refill } from '../ui/dom.js';
import { showError, toast } from '../ui/notices.js';
import { t } from '../words/language.js';
import type { Me } from './session.js';

const FIRST_PAUSE_MS = 1000;
const LONGEST_PAUSE_MS = 30_000;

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

/** Makes a burst of calls into one run, and one more after it. */
export function coalesced(work: () => Promise<unknown>): () => void {
  let queue: Promise<unknown> = Promise.resolve();
  let isWaiting = false;
  return () => {
    if (isWaiting) return;
    isWaiting = true;
    queue = queue
      .then(() => {
        isWaiting = false;
        return work();
      })
      .catch(showError);
  };
}

/** Follows the inbox's stream on every part of the page. It fires `change` when the inbox should be read again. */
export class Live extends EventTarget {
  readonly unread = h('span', 'counter');
  private readonly connection = h('div', { role: 'status' });
  private readonly banners = h('div', { className: 'stack tight', ariaLive: 'polite' });
  readonly notices = h('div', 'above', this.connection, this.banners);
  private readonly refreshBanners = coalesced(() => this.showBanners());
  private pauseMs = FIRST_PAUSE_MS;
  private attempt = new AbortController();

  constructor(private readonly me: Me) {
    super();
    this.refreshBanners();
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
    const changed = (): boolean => this.dispatchEvent(new Event('change'));
    on('open', () => {
      this.pauseMs = FIRST_PAUSE_MS;
      fill(this.connection);
      this.refreshBanners();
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
    on('counts', (data) => {
      const unseen = (JSON.parse(data) as Record<string, number>)['user-total-unseen'];
      fill(
        this.unread,
        unseen > 0 && [h('span', 'unseen', `${t.unread}: `), unseen > 99 ? '99+' : String(unseen)],
      );
    });
    for (const event of ['open', 'message', 'seen', 'deleted']) on(event, changed);
    for (const event of ['system-message', 'system-message-ended']) on(event, this.refreshBanners);
  }

  private reconnect(): void {
    if (this.pauseMs > FIRST_PAUSE_MS) refill(this.connection, h('p', 'notice warn', t.reconnecting));
    // At random, so that all readers do not return to a restarted server at once.
    const timer = setTimeout(() => void this.connect(), this.pauseMs * (0.5 + Math.random()));
    this.attempt.signal.onabort = () => clearTimeout(timer);
    this.pauseMs = Math.min(this.pauseMs * 2, LONGEST_PAUSE_MS);
  }

  private async showBanners(): Promise<void> {
    const { api, consumer } = this.me;
    const query = { user: consumer.username };
    const answer = await api.get<Record<string, Banner[]>>(withQuery('system/messages', query));
    const dismiss = async ({ uuid }: Banner): Promise<void> => {
      await api.request('POST', withQuery('system/delete', query), { uuids: [uuid] });
      await this.showBanners();
    };
    refill(
      this.banners,
      answer['system-messages'].map((banner) =>
        bannerBox(banner, banner.dismissible && removeButton(t.dismiss, () => dismiss(banner))),
      ),
    );
  }
}
