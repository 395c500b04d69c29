import { createHash } from 'node:crypto';
import { MessageEntity } from '../../delivery/message.entity';
import { Bulletin, MessageContent, Variant } from '../../rendering/bulletin';
import { bulletinFor, newsKeyOf, withElementsOf } from '../../rendering/news';
import { Renderer } from '../../rendering/renderer';

const MOST_BYTES_REMEMBERED = 8_000_000;
const BYTES_OF_AN_ID = 200;

export function messageIdOf(notificationId: string, key: string): string {
  return createHash('sha256').update(notificationId).update(key).digest('hex').slice(0, 32);
}

/** Renders each variant of a notification once, however many people share it. */
export class Variants {
  readonly faults: string[] = [];
  /** By `newsKeyOf`. */
  private readonly renderers = new Map<string, { bulletin: Bulletin; renderer: Renderer }>();
  private readonly ids = new Map<string, string>();
  private readonly unsaved: MessageEntity[] = [];
  private bytes = 0;
  private rememberedBytes = 0;

  constructor(private readonly bulletin: Bulletin) {}

  get unsavedBytes(): number {
    return this.bytes;
  }

  /** Gives the id of this reader's message on any channel. */
  for({
    language,
    timeZone,
    elements,
    features,
    news,
    priority,
    expiresAt,
  }: Omit<Variant, 'channel'>): (channel: Variant['channel']) => string {
    const reader = JSON.stringify([
      language,
      timeZone,
      elements,
      features,
      ...(news ? [news, priority] : []),
    ]);
    return (channel) =>
      this.ids.get(channel + reader) ??
      this.render(channel + reader, {
        channel,
        language,
        timeZone,
        elements,
        features,
        news,
        priority,
        expiresAt,
      });
  }

  /** Renders one, and keeps nothing. */
  contentOf(variant: Variant): MessageContent {
    const { bulletin, renderer } = this.rendererOf(variant);
    return renderer.render(withElementsOf(bulletin, variant));
  }

  takeUnsaved(): MessageEntity[] {
    this.bytes = 0;
    return this.unsaved.splice(0);
  }

  private rendererOf(variant: Variant): { bulletin: Bulletin; renderer: Renderer } {
    const key = newsKeyOf(variant);
    let found = this.renderers.get(key);
    if (!found) {
      const bulletin = bulletinFor(this.bulletin, variant);
      found = { bulletin, renderer: new Renderer(bulletin, (fault) => this.faults.push(fault)) };
      this.renderers.set(key, found);
    }
    return found;
  }

  private render(key: string, variant: Variant): string {
    const notificationId = this.bulletin.id;
    const id = messageIdOf(notificationId, key);
    const content = this.contentOf(variant);
    this.unsaved.push({ id, notificationId, variant, content });
    this.bytes += key.length + content.text.length + (content.html?.length ?? 0);
    // A key lists every area that matched, and may be long.
    this.rememberedBytes += key.length + BYTES_OF_AN_ID;
    if (this.rememberedBytes > MOST_BYTES_REMEMBERED) {
      this.ids.clear();
      this.rememberedBytes = 0;
    }
    this.ids.set(key, id);
    return id;
  }
}
