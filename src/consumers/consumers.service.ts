import { Injectable } from '@nestjs/common';
import { alpha2ToAlpha3 } from 'i18n-iso-countries';
import type { Caller } from '../auth/caller';
import { OutboundHttp } from '../platform/network/outbound-http';
import { Database } from '../platform/database/database';
import { orderedUuid } from '../platform/database/ordered-uuid';
import { found, invalid, notFound, Problem } from '../platform/errors/problem';
import { Page } from '../platform/http/answers';
import { brokerTimestamp } from '../platform/time/timestamps';
import { readLanguage, threeLettersOf } from '../rendering/languages';
import { AddressesService } from './addresses.service';
import { ConsumerDefaults, DEFAULT_CATEGORY } from './consumer-defaults';
import { assertEmailStays, Profile, readProfile } from './consumer-reader';
import { ConsumerAddress, ConsumerFilter, ConsumerInput, ConsumerView } from './consumer.dto';
import { Consumer, PROFILE_FIELDS } from './consumer.entity';
import { ConsumersRepository } from './consumers.repository';
import type { NewPerson } from './directory/directory.dto';
import { Erasure } from './erasure';
import { groupKey } from './groups';
import { ownChangesAfter, speaksForPerson } from './own-changes';
import { SuppressionsRepository } from './suppressions.repository';

const ERASED_AT_A_TIME = 1000;

function viewOf(consumer: Consumer, addresses: ConsumerAddress[]): ConsumerView {
  const { id, username, name, groups, category, country, language, timeZone, createdAt } = consumer;
  return {
    id,
    username,
    name: name ?? undefined,
    groups,
    category,
    countryCode: alpha2ToAlpha3(country) ?? country,
    languageCode: threeLettersOf(language),
    timeZone,
    addresses,
    createdAt: brokerTimestamp(createdAt),
  };
}

function edited(caller: Caller, before: Consumer, given: Partial<Profile>): Consumer {
  const { name = before.name, groups = before.groups, category = before.category } = given;
  const { country = before.country, language = before.language, timeZone = before.timeZone } = given;
  const [had, has] = [before.groups.map(groupKey), groups.map(groupKey)];
  // Groups decide who gets messages that are not for everyone.
  if (caller.role === 'consumer' && (had.length !== has.length || has.some((key) => !had.includes(key))))
    throw new Problem('forbidden', 'groups: people cannot change their own.');
  const after = { ...before, name, groups, category, country, language, timeZone };
  const changed = PROFILE_FIELDS.filter((field) => after[field] !== before[field]);
  return {
    ...after,
    manualGroupKeys: has.filter((key) => !had.includes(key) || before.manualGroupKeys.includes(key)),
    ownChanges: ownChangesAfter(before.ownChanges, changed, speaksForPerson(caller)),
  };
}

@Injectable()
export class ConsumersService {
  constructor(
    private readonly database: Database,
    private readonly consumers: ConsumersRepository,
    private readonly addresses: AddressesService,
    private readonly erasure: Erasure,
    private readonly suppressions: SuppressionsRepository,
    private readonly defaults: ConsumerDefaults,
    private readonly http: OutboundHttp,
  ) {}

  create(input: ConsumerInput): Promise<ConsumerView> {
    const profile = readProfile(input, this.http);
    assertEmailStays(profile.addresses);
    return this.insert(profile);
  }

  /** As an import does, it asks for no e-mail address, and names them by their first address. */
  addPerson(input: NewPerson): Promise<ConsumerView> {
    const { countryCode = this.defaults.country, languageCode = this.defaults.language } = input;
    if (!countryCode) throw invalid('countryCode', 'is required, since DEFAULT_COUNTRY is not set');
    if (input.addresses.length === 0) throw invalid('addresses', 'must hold at least one address');
    const { name, groups, timeZone, addresses } = input;
    const profile = readProfile(
      {
        username: '',
        category: DEFAULT_CATEGORY,
        name,
        groups,
        countryCode,
        languageCode,
        timeZone,
        addresses,
      },
      this.http,
    );
    return this.insert({ ...profile, username: profile.addresses[0].value });
  }

  private insert(given: Profile): Promise<ConsumerView> {
    const { addresses, name = null, groups = [], timeZone = this.defaults.timeZone, ...profile } = given;
    const id = orderedUuid();
    return this.database.transaction(async (transaction) => {
      await this.consumers.insert(transaction, [
        { ...profile, id, name, groups, timeZone, manualGroupKeys: groups.map(groupKey), ownChanges: [] },
      ]);
      const consumer = await this.consumers.find(id, transaction);
      if (!consumer) throw new Problem('duplicate', 'A consumer with this username already exists.');
      const saved = await this.addresses.save(transaction, consumer, { given: addresses });
      await this.suppressions.handOver(transaction, id);
      return viewOf(consumer, saved);
    });
  }

  async get(id: string): Promise<ConsumerView> {
    const [view] = await this.viewsOf([found(await this.consumers.find(id), 'consumer')]);
    return view;
  }

  async named(username: string): Promise<ConsumerView[]> {
    return this.viewsOf(await this.consumers.list({ username }, 1));
  }

  async list(filter: ConsumerFilter): Promise<Page<ConsumerView>> {
    const page = Page.of(await this.consumers.list(filter, filter.size + 1), filter);
    return page.with(await this.viewsOf(page.items));
  }

  async update(caller: Caller, id: string, input: ConsumerInput): Promise<ConsumerView> {
    const profile = readProfile(input, this.http);
    const change = await this.addresses.admit(caller, id, profile.addresses);
    return this.database.transaction(async (transaction) => {
      const before = found(await this.consumers.lock(transaction, id), 'consumer');
      if (before.username !== profile.username)
        throw invalid('username', 'cannot change, since the inbox is kept under it');
      const consumer = edited(caller, before, profile);
      await this.consumers.update(transaction, [consumer]);
      return viewOf(consumer, await this.addresses.save(transaction, consumer, change));
    });
  }

  async setLanguage(caller: Caller, id: string, code: string): Promise<string> {
    const language = readLanguage(code, 'languageCode');
    await this.database.transaction(async (transaction) => {
      const before = found(await this.consumers.lock(transaction, id), 'consumer');
      await this.consumers.update(transaction, [edited(caller, before, { language })]);
    });
    return threeLettersOf(language);
  }

  async erase(caller: Caller, id: string): Promise<void> {
    if ((await this.erasure.erase([id], { by: caller, isOwn: speaksForPerson(caller) })) === 0)
      throw notFound('consumer');
  }

  async eraseAll(caller: Caller): Promise<void> {
    for (let cursor: string | undefined; ;) {
      const ids = (await this.consumers.list({ cursor }, ERASED_AT_A_TIME)).map(({ id }) => id);
      if (ids.length === 0) return;
      await this.erasure.erase(ids, { by: caller, isOwn: false });
      cursor = ids.at(-1);
    }
  }

  private async viewsOf(consumers: Consumer[]): Promise<ConsumerView[]> {
    const addresses = await this.addresses.byConsumer(consumers.map(({ id }) => id));
    return consumers.map((consumer) => viewOf(consumer, addresses.get(consumer.id) ?? []));
  }
}
