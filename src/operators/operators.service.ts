import { Injectable } from '@nestjs/common';
import type { Subject } from '../audit/actions';
import { operatorActor } from '../audit/actor';
import { Audit } from '../audit/audit';
import { type Caller, operatorOf } from '../auth/caller';
import { readAddress } from '../delivery/addresses';
import { isUniqueViolation } from '../platform/database/database';
import type { Transaction } from '../platform/database/session';
import { found, invalid, Problem } from '../platform/errors/problem';
import { Page, type PageQuery } from '../platform/http/answers';
import { brokerTimestamp } from '../platform/time/timestamps';
import { DEFAULT_LANGUAGE, readLanguage } from '../rendering/languages';
import type { OperatorChanges, OperatorInput, OperatorView } from './operator.dto';
import { type Account, OperatorsRepository, type Profile } from '../auth/operators.repository';
import { OperatorLinks } from './sign-in/operator-links';

export function readEmail(value: string): string {
  try {
    return readAddress({ type: 'EMAIL', value }, '').value;
  } catch (error) {
    throw error instanceof Problem ? invalid('email', error.errors[0].detail) : error;
  }
}

function changed(before: Profile, { email, name, role, topics, languageCode }: OperatorChanges): Profile {
  return {
    email: email === undefined ? before.email : readEmail(email),
    name: name ?? before.name,
    role: role ?? before.role,
    topics: [...new Set(topics ?? before.topics)],
    language: languageCode === undefined ? before.language : readLanguage(languageCode, 'languageCode'),
  };
}

function viewOf({ id, email, name, role, topics, language, signedInAt, createdAt }: Account): OperatorView {
  const times = { signedInAt: signedInAt ?? undefined, createdAt: brokerTimestamp(createdAt) };
  return { id, email, name, role, topics, languageCode: language, ...times };
}

function subjectOf({ id, name, role, topics }: Account): Subject {
  return { type: 'operator', id, name, role, topics };
}

function refuseDuplicate(error: unknown): never {
  throw isUniqueViolation(error)
    ? new Problem('duplicate', 'An operator with this e-mail address already exists.')
    : error;
}

@Injectable()
export class OperatorsService {
  constructor(
    private readonly operators: OperatorsRepository,
    private readonly links: OperatorLinks,
    private readonly audit: Audit,
  ) {}

  create(caller: Caller, input: OperatorInput): Promise<OperatorView> {
    return this.operators.changing(async (transaction) => {
      const account = await this.add(transaction, input, caller);
      if (input.invite) await this.links.mail(transaction, account, 'invitation');
      return viewOf(account);
    });
  }

  /** Without a caller, they have made their own account. */
  async add(transaction: Transaction, input: OperatorInput, caller?: Caller): Promise<Account> {
    const { email, name, role } = input;
    const profile = changed({ email, name, role, topics: [], language: DEFAULT_LANGUAGE }, input);
    const account = await this.operators.insert(transaction, profile).catch(refuseDuplicate);
    await this.audit.record(
      transaction,
      caller ?? operatorActor(account),
      'operator.create',
      subjectOf(account),
    );
    return account;
  }

  async list(query: PageQuery): Promise<Page<OperatorView>> {
    return Page.of(await this.operators.list(query.size + 1, query.cursor), query).map(viewOf);
  }

  async get(id: string): Promise<OperatorView> {
    return viewOf(found(await this.operators.find(id), 'operator'));
  }

  update(caller: Caller, id: string, changes: OperatorChanges): Promise<OperatorView> {
    return this.operators.changing(async (transaction) => {
      const before = found(await this.operators.find(id, transaction), 'operator');
      const after = await this.operators
        .update(transaction, id, changed(before, changes))
        .catch(refuseDuplicate);
      const hasNewEmail = after.email !== before.email;
      if (hasNewEmail) await this.links.voidAllOf(transaction, id);
      await this.assertAnAdminIsLeft(transaction, caller);
      await this.audit.record(transaction, caller, 'operator.change', { ...subjectOf(after), hasNewEmail });
      return viewOf(after);
    });
  }

  delete(caller: Caller, id: string): Promise<void> {
    return this.operators.changing(async (transaction) => {
      const account = found(await this.operators.find(id, transaction), 'operator');
      await this.operators.delete(transaction, id);
      await this.assertAnAdminIsLeft(transaction, caller);
      await this.audit.record(transaction, caller, 'operator.delete', subjectOf(account));
    });
  }

  /** Whoever calls with the admin token can still get in. */
  private async assertAnAdminIsLeft(transaction: Transaction, caller: Caller): Promise<void> {
    if (operatorOf(caller) && !(await this.operators.hasAdmin(transaction)))
      throw new Problem('conflict', 'This is the last admin. Make another operator an admin first.');
  }
}
