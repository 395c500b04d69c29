import { setTimeout as delay } from 'node:timers/promises';
import { Injectable } from '@nestjs/common';
import { operatorActor } from '../../audit/actor';
import { Audit } from '../../audit/audit';
import { OperatorTokensRepository } from '../../auth/operator-tokens.repository';
import { tokenViewOf } from '../../auth/token.dto';
import { Settings } from '../../platform/config/settings';
import { Database } from '../../platform/database/database';
import type { Transaction } from '../../platform/database/session';
import { Problem } from '../../platform/errors/problem';
import { networkOf } from '../../platform/network/networks';
import { RateLimits } from '../../platform/rates/rate-limits';
import { LINKS_PER_ADDRESS } from '../../web/limits';
import { WebSettings } from '../../web/web.settings';
import { type Account, OperatorsRepository } from '../../auth/operators.repository';
import { OperatorsService, readEmail } from '../operators.service';
import { OperatorSettings } from '../operators.settings';
import { OperatorLinks } from './operator-links';
import type {
  FirstAdminInput,
  OperatorSessionView,
  OperatorSignInInput,
  SignInWaysView,
  SsoFinishInput,
  SsoStartView,
} from './sign-in.dto';
import { SingleSignOn } from './single-sign-on';

/** Longer than storing a mail takes, so that the time of the answer does not tell whether one was stored. */
const LEAST_ANSWER_MS = 300;

function deadLink(): Problem {
  return new Problem('unauthenticated', 'This link has been used, has expired or is not complete.');
}

@Injectable()
export class OperatorSignInService {
  constructor(
    private readonly database: Database,
    private readonly operators: OperatorsRepository,
    private readonly accounts: OperatorsService,
    private readonly tokens: OperatorTokensRepository,
    private readonly links: OperatorLinks,
    private readonly sso: SingleSignOn,
    private readonly audit: Audit,
    private readonly limits: RateLimits,
    private readonly settings: OperatorSettings,
    private readonly web: WebSettings,
    private readonly core: Settings,
  ) {}

  ways(): SignInWaysView {
    return { mail: this.core.smtpUrl !== undefined, singleSignOn: this.settings.oidc !== undefined };
  }

  /** Behaves alike for known and unknown addresses, in its limits too. */
  async mailLink(given: string, ip: string): Promise<void> {
    const email = readEmail(given);
    await this.admit(ip);
    await this.limits.admit(`operator sign-in to ${email.toLowerCase()}`, LINKS_PER_ADDRESS);
    const mailing = this.database.transaction(async (transaction) => {
      const account = await this.operators.findByEmail(transaction, email);
      if (account) await this.links.mail(transaction, account, 'request');
    });
    await Promise.all([mailing, delay(LEAST_ANSWER_MS)]);
  }

  byLink({ token, device }: OperatorSignInInput): Promise<OperatorSessionView> {
    return this.database.transaction(async (transaction) => {
      const id = await this.links.useUp(transaction, token);
      const account = id && (await this.operators.find(id, transaction));
      if (!account) throw deadLink();
      return this.open(transaction, account, device);
    });
  }

  async asFirstAdmin(
    { token, device, ...profile }: FirstAdminInput,
    ip: string,
  ): Promise<OperatorSessionView> {
    await this.admit(ip);
    return this.operators.changing(async (transaction) => {
      if (
        (await this.links.useUp(transaction, token)) !== null ||
        (await this.operators.hasAdmin(transaction))
      )
        throw deadLink();
      // Each process has printed a link of its own.
      await this.links.voidAllOf(transaction, null);
      return this.open(
        transaction,
        await this.accounts.add(transaction, { ...profile, role: 'admin' }),
        device,
      );
    });
  }

  async startSso(ip: string): Promise<SsoStartView> {
    await this.admit(ip);
    return this.sso.start();
  }

  /** The provider says who someone is. Only an account made here says what they may do. */
  async bySso(input: SsoFinishInput, ip: string): Promise<OperatorSessionView> {
    await this.admit(ip);
    const { key, verifiedEmail } = await this.sso.finish(input);
    return this.operators.changing(async (transaction) => {
      const account =
        (await this.operators.findByIdentity(transaction, key)) ??
        (verifiedEmail ? await this.operators.findByEmail(transaction, verifiedEmail) : undefined);
      // An address may pass to another person, who must not inherit the account.
      if (!account || (account.ssoIdentity ?? key) !== key)
        throw new Problem(
          'forbidden',
          'No operator has this identity. Ask an admin for an account under your verified e-mail address.',
        );
      return this.open(transaction, account, input.device, key);
    });
  }

  private admit(ip: string): Promise<void> {
    return this.limits.admit(`operator sign-in from ${networkOf(ip)}`, this.web.signInRate);
  }

  private async open(
    transaction: Transaction,
    account: Account,
    device?: string,
    identity?: string,
  ): Promise<OperatorSessionView> {
    const { id, name } = account;
    await this.operators.noteSignIn(transaction, id, identity);
    const session = await this.tokens.issue(
      transaction,
      id,
      device,
      new Date(Date.now() + this.settings.sessionLifetimeMs),
    );
    const subject = {
      type: 'operator',
      id,
      name,
      tokenId: session.id,
      by: identity ? 'single-sign-on' : 'link',
    };
    await this.audit.record(transaction, operatorActor(account), 'operator.sign-in', subject);
    return Object.assign(tokenViewOf(session), { token: session.token, operatorId: id });
  }
}
