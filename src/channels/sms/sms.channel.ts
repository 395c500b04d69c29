import type {
  Channel,
  Envelope,
  OutgoingMessage,
  PreparedMessage,
  SendOutcome,
  Shown,
} from '../../delivery/channel';
import type { MessageContent } from '../../rendering/bulletin';
import type { SmsText } from './sms-text';
import type { SmsFitter } from './whole-text/sms-fitter';

/** A service that takes an SMS. To add one, implement this and list it in SmsModule. */
export interface SmsProvider {
  /** Undefined if it is not set up. */
  readonly settings?: { rate?: number };
  submit(text: SmsText, envelope: Envelope): Promise<SendOutcome>;
}

/** What SMS through any provider has in common. */
export class SmsChannel implements Channel {
  readonly type = 'SMS';
  /** Also the window of an SMPP link, for which ten is the usual allowance. */
  readonly concurrency = 10;
  readonly rate?: number;

  constructor(
    readonly provider: string,
    private readonly service: SmsProvider,
    private readonly fitter: SmsFitter,
  ) {
    this.rate = service.settings?.rate;
  }

  show(content: MessageContent): Shown {
    return this.fitter.show(content);
  }

  async prepare(message: OutgoingMessage): Promise<PreparedMessage> {
    const sms = await this.fitter.fit(message);
    return {
      bytes: sms.text.length,
      send: (envelope) => this.service.submit(sms, envelope),
    };
  }
}
