import { randomUUID } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { DirectPost } from '../../notifications/direct-post';
import { Settings } from '../../platform/config/settings';
import type { Session, Transaction } from '../../platform/database/session';
import { SignInLinks } from '../../web/sign-in/sign-in-links';
import { FIRST_ADMIN_MINUTES, INVITATION_DAYS, LINK_MINUTES } from '../limits';
import type { Account } from '../../auth/operators.repository';
import { OperatorLinksRepository } from './operator-links.repository';
import { type Occasion, operatorMail } from './operator-mail';
import type { OperatorLinkView } from './sign-in.dto';

/** No producer can have this id, so none can read or follow up these mails. */
const SENDER = '(sign-in)';

function inMinutes(minutes: number): Date {
  return new Date(Date.now() + minutes * 60_000);
}

/** Links that open the console, once. A stored mail holds only a blank, which is filled in as it is sent. */
@Injectable()
export class OperatorLinks {
  constructor(
    private readonly repository: OperatorLinksRepository,
    private readonly tokens: SignInLinks,
    private readonly post: DirectPost,
    private readonly settings: Settings,
  ) {}

  get page(): string {
    return `${this.settings.publicUrl}/console/`;
  }

  /** Without an operator, it makes the first admin. */
  async make(session: Session, operatorId: string | null): Promise<OperatorLinkView> {
    const [name, minutes] = operatorId ? ['sign-in', LINK_MINUTES] : ['first-admin', FIRST_ADMIN_MINUTES];
    const link = { id: randomUUID(), operatorId, expiresAt: inMinutes(minutes) };
    await this.repository.add(session, link);
    return { url: `${this.page}#${name}=${this.tokens.tokenFor(link.id)}`, expiresAt: link.expiresAt };
  }

  async mail(transaction: Transaction, account: Account, occasion: Occasion): Promise<void> {
    const expiresAt = inMinutes(occasion === 'invitation' ? INVITATION_DAYS * 24 * 60 : LINK_MINUTES);
    const url = this.page + new URL(this.tokens.blankUrl).hash;
    const wording = operatorMail(account, occasion, url, this.settings.organisationName);
    const { id } = await this.post.post(
      transaction,
      {
        producerId: SENDER,
        messageType: 'Sign-in link',
        content: { commonPayload: {}, infoElements: [] },
        // It must pass a broadcast, which is just when an operator has to get in.
        priority: 'urgent',
        expiresAt,
      },
      { language: account.language, deliveries: [{ type: 'EMAIL', value: account.email, wording }] },
    );
    await this.repository.add(transaction, { id, operatorId: account.id, expiresAt });
  }

  /** Resolves to the operator's id, to null for a first admin's link, and to undefined if the link is no good. */
  async useUp(transaction: Transaction, token: string): Promise<string | null | undefined> {
    const id = this.tokens.idOf(token);
    return id && (await this.repository.useUp(transaction, id))?.operatorId;
  }

  voidAllOf(session: Session, operatorId: string | null): Promise<void> {
    return this.repository.deleteAllOf(session, operatorId);
  }
}
