import type { UnsubscribeLinks } from '../../auth/unsubscribe-links';
import type {
  Channel,
  Envelope,
  OutgoingMessage,
  PreparedMessage,
  ProviderLimits,
  SendOutcome,
  Shown,
  Tie,
  Turn,
} from '../../delivery/channel';
import type { Settings } from '../../platform/config/settings';
import type { MessageContent } from '../../rendering/bulletin';
import type { Language } from '../../rendering/languages';
import type { Postman } from './postman';
import { PrecomposedMail, withFooter } from './precomposed-mail';
import type { RelaySettings } from './relay-settings';

/** One that awaits its last reply, one whose envelope is behind it, and one that is ready to follow. */
const MAILS_PER_CONNECTION = 3;

/** E-mail through one relay. */
export class EmailChannel implements Channel {
  readonly type = 'EMAIL';
  readonly queues = true;
  readonly provider: string;
  readonly concurrency: number;
  readonly rate?: number;

  constructor(
    { provider, rate, connections }: RelaySettings,
    private readonly postman: Postman,
    private readonly links: UnsubscribeLinks,
    private readonly settings: Settings,
  ) {
    this.provider = provider;
    this.rate = rate;
    this.concurrency = MAILS_PER_CONNECTION * connections;
  }

  limits(): ProviderLimits {
    return this.postman.limitsOf(this.provider);
  }

  show({ subject, text, html }: MessageContent, language: Language, tie: Tie): Shown {
    const shown = { subject, text, html };
    return tie === 'listed' ? shown : withFooter(shown, language, tie, this.pageUrl);
  }

  async prepare(message: OutgoingMessage): Promise<PreparedMessage> {
    const mail = await PrecomposedMail.compose(message, this.settings.mailFrom, this.pageUrl);
    return { bytes: mail.bytes, send: (envelope, turn) => this.send(mail, envelope, turn) };
  }

  private get pageUrl(): string {
    return `${this.settings.publicUrl}/me/`;
  }

  private send(mail: PrecomposedMail, envelope: Envelope, turn: Turn): Promise<SendOutcome> {
    const { deliveryId, threadId, address: to, consumerId, topicId, isNamed } = envelope;
    const unsubscribeUrl = consumerId && topicId ? this.links.urlFor(consumerId, topicId) : undefined;
    return this.postman.send(
      this.provider,
      mail,
      { deliveryId, threadId, to, unsubscribeUrl, isNamed },
      turn,
    );
  }
}
