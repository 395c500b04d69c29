import type {
  Channel,
  Envelope,
  OutgoingMessage,
  PreparedMessage,
  ProviderLimits,
  SendOutcome,
  Shown,
  Turn,
} from '../../delivery/channel';
import type { Settings } from '../../platform/config/settings';
import type { MessageContent } from '../../rendering/bulletin';
import type { Postman } from '../email/postman';
import { PrecomposedMail } from '../email/precomposed-mail';
import type { RelaySettings } from '../email/relay-settings';
import { fitted } from '../fitted';
import { faxPage, faxWords } from './fax-page';

const FAXABLE = /^(application\/pdf|image\/(png|jpeg|tiff))$/i;
const LONGEST_SUBJECT = 60;

/** A PDF, mailed through one relay to a gateway that dials the number. */
export class FaxChannel implements Channel {
  readonly type = 'FAX';
  readonly concurrency = 2;
  readonly queues = true;
  /** The relay's own, so that faxes and e-mail share its rate. */
  readonly provider: string;
  readonly rate?: number;

  constructor(
    { provider, rate }: RelaySettings,
    private readonly template: string,
    private readonly postman: Postman,
    private readonly from: Settings['mailFrom'],
  ) {
    this.provider = provider;
    this.rate = rate;
  }

  limits(): ProviderLimits {
    return this.postman.limitsOf(this.provider);
  }

  show(content: MessageContent): Shown {
    return faxWords(content);
  }

  async prepare(message: OutgoingMessage): Promise<PreparedMessage> {
    const content = await faxPage(message, this.from.name || this.from.address);
    const mail = await PrecomposedMail.compose(
      {
        ...message,
        subject: fitted(message.subject, (subject) => subject.length <= LONGEST_SUBJECT),
        // Some gateways fax the body too, which would say everything twice.
        text: '',
        html: undefined,
        attachments: [
          { filename: 'message.pdf', mediaType: 'application/pdf', content },
          ...message.attachments.filter(({ mediaType }) => FAXABLE.test(mediaType)),
        ],
      },
      this.from,
    );
    return { bytes: mail.bytes, send: (envelope, turn) => this.send(mail, envelope, turn) };
  }

  private async send(
    mail: PrecomposedMail,
    { deliveryId, address }: Envelope,
    turn: Turn,
  ): Promise<SendOutcome> {
    const to = this.template.replace('{number}', address.replace(/\D/g, ''));
    const outcome = await this.postman.send(this.provider, mail, { deliveryId, threadId: null, to }, turn);
    // The mailbox is made from the operator's template, so its absence says nothing of the number.
    return outcome.kind === 'gone' ? { ...outcome, kind: 'reject' } : outcome;
  }
}
