import type {
  Channel,
  Envelope,
  OutgoingMessage,
  PreparedMessage,
  SendOutcome,
  Shown,
} from '../../delivery/channel';
import type { OutboundHttp } from '../../platform/network/outbound-http';
import type { MessageContent } from '../../rendering/bulletin';
import { fitted } from '../fitted';
import type { Network, NetworkType } from './network';
import { NETWORKS } from './networks';
import { mayHavePosted } from './post-history';
import type { SocialAccountsRepository } from './social-accounts.repository';
import type { SocialAccountsService } from './social-accounts.service';
import type { NetworkSettings } from './social-settings';

/** Posts to one network, for any of its accounts. */
export class SocialChannel implements Channel {
  readonly provider: string;
  readonly concurrency = 4;
  readonly rate?: number;
  private readonly network: Network;

  constructor(
    readonly type: NetworkType,
    private readonly settings: NetworkSettings,
    private readonly accounts: SocialAccountsService,
    private readonly repository: SocialAccountsRepository,
    private readonly http: OutboundHttp,
  ) {
    this.provider = type.toLowerCase();
    this.rate = settings.rate;
    this.network = NETWORKS[type];
  }

  /** Tokens and rate limits belong to an account, and the address is its id. */
  destinationOf(address: string): string {
    return address;
  }

  show(content: Pick<MessageContent, 'text' | 'subject'>): Shown {
    const whole = (content.text || content.subject).normalize('NFC');
    const text = fitted(whole, (part) => this.network.fits(part));
    return { text, isCut: text !== whole };
  }

  prepare(message: OutgoingMessage): Promise<PreparedMessage> {
    const post = this.show(message).text;
    return Promise.resolve({ bytes: post.length, send: (envelope) => this.send(post, envelope) });
  }

  private async send(text: string, { address, deliveryId }: Envelope): Promise<SendOutcome> {
    const credentials = await this.accounts.credentialsOf(address);
    if (!credentials) return { kind: 'reject', reason: 'The account was detached.' };
    const { baseUrl, timeoutMs } = this.settings;
    const { url, ...request } = this.network.post(baseUrl, credentials, text);
    const outcome = this.network.outcomeOf(
      await this.http.toProvider(url, { ...request, method: 'POST', timeoutMs }),
    );
    if (!('reason' in outcome)) return outcome;

    // Facebook quotes a token that it cannot read.
    const reason = outcome.reason.replaceAll(credentials.accessToken, '…');
    if (outcome.kind !== 'duplicate') return { ...outcome, reason };
    return mayHavePosted(await this.repository.triesOf(deliveryId))
      ? { kind: 'sent' }
      : { kind: 'reject', reason };
  }
}
