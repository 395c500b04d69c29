import { LRUCache } from 'lru-cache';
import type { Channel, OutgoingMessage, PreparedMessage } from '../delivery/channel';
import type { Finishers } from '../delivery/finishers';
import type { MessagesRepository } from '../delivery/messages.repository';
import { Slots } from '../platform/queue/slots';
import { TimeSlice } from '../platform/time/time-slice';
import { withoutAttachments } from './without-attachments';

const MOST_BYTES_KEPT = 96 * 1024 * 1024;
/** Ends the key of a message that goes without its attachments. */
const BARE = ' bare';
const LARGE_BYTES = 64 * 1024;

export function bytesOf({ text, html = '', attachments }: OutgoingMessage): number {
  return attachments.reduce((sum, { content }) => sum + content.length, text.length + html.length);
}

/** Prepares each message once, however many recipients ask for it at the same moment. */
export class PreparedMessages {
  private readonly largeOnes = new Slots(1);
  private readonly ready = new LRUCache<string, PreparedMessage>({
    max: 1000,
    maxSize: MOST_BYTES_KEPT,
    sizeCalculation: ({ bytes }) => Math.max(bytes, 1),
    ttl: 60_000,
    ttlAutopurge: true,
    fetchMethod: (key) => this.load(key.replace(BARE, ''), key.endsWith(BARE)),
    // One that is pushed out while it is prepared is still wanted by those who wait for it.
    ignoreFetchAbort: true,
  });

  constructor(
    private readonly channel: Channel,
    private readonly messages: MessagesRepository,
    private readonly finishers: Finishers,
  ) {}

  /** `message` is a stored message's id, or one made for a single recipient. */
  of(message: string | OutgoingMessage, isBare: boolean): Promise<PreparedMessage> {
    return typeof message === 'string'
      ? this.ready.forceFetch(isBare ? message + BARE : message)
      : this.prepare(message, isBare);
  }

  /** Large messages take turns. Side by side, they would hold the event loop until the last was encoded. */
  private prepare(whole: OutgoingMessage, isBare: boolean): Promise<PreparedMessage> {
    const message = isBare && whole.attachments.length > 0 ? withoutAttachments(whole) : whole;
    if (bytesOf(message) < LARGE_BYTES) return this.channel.prepare(message);
    return this.largeOnes.run(async () => {
      const slice = new TimeSlice();
      const prepared = await this.channel.prepare(message);
      await slice.next();
      return prepared;
    }, message.priority === 'urgent');
  }

  private async load(id: string, isBare: boolean): Promise<PreparedMessage> {
    const message = await this.finishers.forAll(await this.messages.loadForSending(id));
    if (!this.finishers.isPersonal(message)) return this.prepare(message, isBare);
    return {
      bytes: bytesOf(message),
      send: async (envelope, turn) =>
        (await this.prepare(await this.finishers.forOne(message, envelope), isBare)).send(envelope, turn),
    };
  }
}
