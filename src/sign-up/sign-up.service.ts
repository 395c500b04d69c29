import { Injectable } from '@nestjs/common';
import { publicTopicView } from '../capabilities/topic-view';
import { TopicsRepository } from '../capabilities/topics.repository';
import { ConsumerDefaults } from '../consumers/consumer-defaults';
import { DirectDelivery, DirectPost } from '../notifications/direct-post';
import { Settings } from '../platform/config/settings';
import { Database } from '../platform/database/database';
import type { Transaction } from '../platform/database/session';
import { networkOf } from '../platform/network/networks';
import { RateLimits } from '../platform/rates/rate-limits';
import type { Language } from '../rendering/languages';
import { linkWording } from '../rendering/link-wording';
import { counted, packFor } from '../rendering/packs/packs';
import { Contacts, mailboxOf } from './contacts';
import { evenlyTimed } from './evenly-timed';
import { SIGN_UP_LIFE_MS, SIGN_UP_LIMITS, SIGN_UPS_PER_ADDRESS } from './limits';
import { hashOfToken, SignUpLinks } from './sign-up-links';
import { SignUpReader } from './sign-up-reader';
import type { OfferView, SignUpInput } from './sign-up.dto';
import type { SignUpRequest } from './sign-up.entity';
import { SignUpSettings } from './sign-up.settings';
import { Holder, SignUpsRepository } from './sign-ups.repository';

/** No producer can have this id, so none can read or follow up these messages. */
const SENDER = '(sign-up)';

/** Takes a stranger's request. Whoever the address belongs to, the response and the limits are the same. */
@Injectable()
export class SignUpService {
  constructor(
    private readonly database: Database,
    private readonly signUps: SignUpsRepository,
    private readonly reader: SignUpReader,
    private readonly contacts: Contacts,
    private readonly links: SignUpLinks,
    private readonly post: DirectPost,
    private readonly topics: TopicsRepository,
    private readonly limits: RateLimits,
    private readonly settings: SignUpSettings,
    private readonly defaults: ConsumerDefaults,
    private readonly core: Settings,
  ) {}

  async offer(): Promise<OfferView> {
    return {
      organisation: this.core.organisationName,
      country: this.defaults.country,
      smsCountries: this.settings.smsCountries,
      topics: (await this.topics.all()).filter(({ signUp }) => signUp).map(publicTopicView),
    };
  }

  async request(input: SignUpInput, ip: string): Promise<void> {
    await this.limits.admit(`sign-up from ${networkOf(ip)}`, this.settings.callerRate);
    const request = await this.reader.read(input);
    const { address } = request;
    for (const rate of SIGN_UPS_PER_ADDRESS)
      await this.limits.admit(`sign-up in ${rate.perMs} to ${mailboxOf(address)}`, rate);
    if (address.type === 'SMS') await this.contacts.admitSms('sign-up');
    else await this.limits.admit('sign-up by mail', this.settings.mailRate);

    await evenlyTimed(
      this.database.transaction(async (transaction) => {
        const holder = await this.signUps.holderOf(transaction, address);
        if (!holder) await this.askToConfirm(transaction, request);
        // An address that bounced, complained or opted out gets nothing at a stranger's word.
        else if (holder.enabled) await this.pointToOwnPage(transaction, request, holder);
      }),
    );
  }

  private async askToConfirm(transaction: Transaction, request: SignUpRequest): Promise<void> {
    const {
      address,
      profile: { language },
    } = request;
    const pack = packFor(language);
    const { confirmMessage: words } = pack.signUp;
    const notes = [counted(pack, words.validity, SIGN_UP_LIMITS.hours), words.unasked];
    const wording = linkWording(address.type, pack.language, { ...words, notes }, this.links.blankUrl);
    const { id, expiresAt } = await this.send(transaction, address.value.toLowerCase(), language, {
      ...address,
      wording,
    });
    await this.signUps.add(transaction, {
      id,
      tokenHash: hashOfToken(this.links.tokenFor(id)),
      language,
      request,
      expiresAt,
    });
  }

  private async pointToOwnPage(
    transaction: Transaction,
    { address }: SignUpRequest,
    { consumerId, username, language, value }: Holder,
  ): Promise<void> {
    const pack = packFor(language);
    const words = { ...pack.signUp.knownMessage, notes: [pack.signInMail.unasked] };
    const wording = linkWording(address.type, pack.language, words, `${this.core.publicUrl}/me/`);
    await this.send(transaction, username, language, { ...address, value, consumerId, wording });
  }

  private async send(
    transaction: Transaction,
    owner: string,
    language: Language,
    delivery: DirectDelivery,
  ): Promise<{ id: string; expiresAt: Date }> {
    const expiresAt = new Date(Date.now() + SIGN_UP_LIFE_MS);
    const { id } = await this.post.post(
      transaction,
      {
        producerId: SENDER,
        messageType: 'Sign-up',
        content: { commonPayload: {}, infoElements: [] },
        // People sign up just when a broadcast is going out.
        priority: 'urgent',
        owner,
        expiresAt,
      },
      { language, deliveries: [delivery] },
    );
    return { id, expiresAt };
  }
}
