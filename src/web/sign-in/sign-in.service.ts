import { randomUUID } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { TokensService } from '../../auth/tokens.service';
import { DirectPost } from '../../notifications/direct-post';
import { Database } from '../../platform/database/database';
import type { Transaction } from '../../platform/database/session';
import { notFound, Problem } from '../../platform/errors/problem';
import { networkOf } from '../../platform/network/networks';
import { RateLimits } from '../../platform/rates/rate-limits';
import { ContactInput, Contacts } from '../../sign-up/contacts';
import { evenlyTimed } from '../../sign-up/evenly-timed';
import { LINK_MINUTES, LINKS_PER_ADDRESS } from '../limits';
import { WebSettings } from '../web.settings';
import { SignInLinks } from './sign-in-links';
import { signInWording } from './sign-in-wording';
import type { LinkView, SessionView } from './sign-in.dto';
import { Account, SignInRepository } from './sign-in.repository';

/** No producer can have this id, so none can read or follow up these messages. */
const SENDER = '(sign-in)';

function expiry(): Date {
  return new Date(Date.now() + LINK_MINUTES * 60_000);
}

@Injectable()
export class SignInService {
  constructor(
    private readonly database: Database,
    private readonly repository: SignInRepository,
    private readonly links: SignInLinks,
    private readonly contacts: Contacts,
    private readonly post: DirectPost,
    private readonly tokens: TokensService,
    private readonly limits: RateLimits,
    private readonly settings: WebSettings,
  ) {}

  /** Behaves alike for known and unknown addresses, in its limits too. */
  async sendLink(given: ContactInput, ip: string): Promise<void> {
    const address = this.contacts.read(given);
    await this.limits.admit(`sign-in from ${networkOf(ip)}`, this.settings.signInRate);
    await this.limits.admit(`sign-in to ${address.value.toLowerCase()}`, LINKS_PER_ADDRESS);
    if (address.type === 'SMS') await this.contacts.admitSms('sign-in');
    await evenlyTimed(
      this.database.transaction(async (transaction) => {
        for (const account of await this.repository.accountsOf(transaction, address))
          await this.send(transaction, account);
      }),
    );
  }

  async makeLink(consumerId: string): Promise<LinkView> {
    const link = { id: randomUUID(), consumerId, address: null, expiresAt: expiry() };
    if (!(await this.repository.add(link))) throw notFound('consumer');
    return { url: this.links.urlFor(link.id), expiresAt: link.expiresAt };
  }

  async signIn(linkToken: string): Promise<SessionView> {
    const linkId = this.links.idOf(linkToken);
    const consumerId = linkId && (await this.repository.useUp(linkId));
    if (!consumerId)
      throw new Problem('unauthenticated', 'This link has been used, has expired or is not complete.');
    await this.tokens.forgetExpiredOf(consumerId);
    const expiresAt = new Date(Date.now() + this.settings.sessionLifetimeMs);
    const { id, name, createdAt, token } = await this.tokens.issue(
      consumerId,
      { name: 'Sign-in link' },
      expiresAt,
    );
    return { id, name, createdAt, expiresAt, token, consumerId };
  }

  private async send(transaction: Transaction, account: Account): Promise<void> {
    const { consumerId, username, language, type, value } = account;
    const expiresAt = expiry();
    const wording = signInWording(account, this.links.blankUrl);
    const { id } = await this.post.post(
      transaction,
      {
        producerId: SENDER,
        messageType: 'Sign-in link',
        content: { commonPayload: {}, infoElements: [] },
        // It must pass a broadcast, which is just when people come to look.
        priority: 'urgent',
        owner: username,
        expiresAt,
      },
      { language, deliveries: [{ type, value, consumerId, wording }] },
    );
    await this.repository.add({ id, consumerId, address: value, expiresAt }, transaction);
  }
}
