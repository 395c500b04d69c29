import { Injectable } from '@nestjs/common';
import { TopicsRepository } from '../../capabilities/topics.repository';
import { Audiences } from '../../notifications/audience/audience';
import type { PreparedAlert } from '../../notifications/audience/prepared-alert';
import type { Recipient } from '../../notifications/audience/recipient';
import { Keyring } from '../../platform/config/keyring';
import type { Session } from '../../platform/database/session';
import { found, invalid, notFound, Problem, quote } from '../../platform/errors/problem';
import { Page, PageQuery } from '../../platform/http/answers';
import { brokerTimestamp } from '../../platform/time/timestamps';
import { DEFAULT_LANGUAGE, readLanguage, threeLettersOf } from '../../rendering/languages';
import { DEFAULT_TIME_ZONE, readTimeZone } from '../../rendering/time-zones';
import { CREDENTIAL_NAMES, Credentials } from './network';
import { NETWORKS } from './networks';
import { SocialAccountInput, SocialAccountView } from './social-account.dto';
import { AccountFields, SocialAccount, SocialAccountsRepository } from './social-accounts.repository';

type Sealed = Pick<AccountFields, 'fingerprint' | 'credentials'>;

function viewOf({ id, topic, type, name, language, timeZone, createdAt }: SocialAccount): SocialAccountView {
  const languageCode = threeLettersOf(language);
  return { id, topic, type, name, languageCode, timeZone, createdAt: brokerTimestamp(createdAt) };
}

function savedView(account: SocialAccount | undefined): SocialAccountView {
  if (!account) throw new Problem('duplicate', 'This account is attached to this topic already.');
  return viewOf(account);
}

function readCredentials({ type, credentials }: SocialAccountInput): Credentials {
  const entries = CREDENTIAL_NAMES.map((name) => {
    const [value, isNeeded] = [credentials?.[name] ?? '', NETWORKS[type].needs.includes(name)];
    if (isNeeded !== Boolean(value))
      throw invalid(`credentials.${name}`, `is ${isNeeded ? 'required' : 'not used'} for ${type}`);
    return [name, value];
  });
  return Object.fromEntries(entries) as Credentials;
}

@Injectable()
export class SocialAccountsService {
  constructor(
    private readonly accounts: SocialAccountsRepository,
    private readonly topics: TopicsRepository,
    private readonly keyring: Keyring,
    audiences: Audiences,
  ) {
    audiences.topicFollowers.push((alert, snapshot) => this.followersOf(alert, snapshot));
  }

  async create(input: SocialAccountInput): Promise<SocialAccountView> {
    return savedView(await this.accounts.insert(await this.read(input, this.seal(input))));
  }

  async list(query: PageQuery): Promise<Page<SocialAccountView>> {
    return Page.of(await this.accounts.list(query), query).map(viewOf);
  }

  async get(id: string): Promise<SocialAccountView> {
    return viewOf(found(await this.accounts.find(id), 'account'));
  }

  async update(id: string, input: SocialAccountInput): Promise<SocialAccountView> {
    const before = found(await this.accounts.find(id), 'account');
    if (before.type !== input.type) throw invalid('type', 'cannot change');
    return savedView(
      await this.accounts.update(id, await this.read(input, input.credentials ? this.seal(input) : before)),
    );
  }

  async delete(id: string): Promise<void> {
    if (!(await this.accounts.delete(id))) throw notFound('account');
  }

  /** Undefined once the account is detached. */
  async credentialsOf(id: string): Promise<Credentials | undefined> {
    const account = await this.accounts.find(id);
    return (
      account &&
      (JSON.parse(this.keyring.open(account.credentials, account.fingerprint.toString('hex'))) as Credentials)
    );
  }

  private async followersOf(alert: PreparedAlert, snapshot: Session): Promise<Recipient[]> {
    if (alert.notification.content.drill) return [];
    const accounts = await this.accounts.following(alert.notification.topicId, snapshot);
    return accounts.map(({ id, type, language, timeZone }) => ({
      ...alert.inFullFor({ type, value: id }, language),
      timeZone,
    }));
  }

  private seal(input: SocialAccountInput): Sealed {
    const credentials = readCredentials(input);
    const fingerprint = this.keyring.sign(
      'social-account',
      `${input.type}:${credentials[NETWORKS[input.type].identity]}`,
    );
    return {
      fingerprint,
      credentials: this.keyring.seal(JSON.stringify(credentials), fingerprint.toString('hex')),
    };
  }

  private async read(
    input: SocialAccountInput,
    { fingerprint, credentials }: Sealed,
  ): Promise<AccountFields> {
    const { type, name, languageCode = DEFAULT_LANGUAGE, timeZone = DEFAULT_TIME_ZONE } = input;
    const topic = await this.topics.find(input.topic);
    if (!topic) throw invalid('topic', `${quote(input.topic)} is not a known topic`);
    const language = readLanguage(languageCode, 'languageCode');
    return {
      topicId: topic.id,
      type,
      name,
      language,
      timeZone: readTimeZone(timeZone, 'timeZone'),
      fingerprint,
      credentials,
    };
  }
}
