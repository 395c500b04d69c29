import { Injectable } from '@nestjs/common';
import { alpha2ToAlpha3 } from 'i18n-iso-countries';
import type { Caller } from '../auth/caller';
import { OutboundHttp } from '../platform/network/outbound-http';
import { Database } from '../platform/database/database';
import { found, invalid, notFound, Problem } from '../platform/errors/problem';
import { Page } from '../platform/http/answers';
import { brokerTimestamp } from '../platform/time/timestamps';
import { readLanguage, threeLettersOf } from '../rendering/languages';
import { AddressesService } from './addresses.service';
import { readProfile } from './consumer-reader';
import { ConsumerAddress, ConsumerFilter, ConsumerInput, ConsumerView } from './consumer.dto';
import { ConsumerEntity } from './consumer.entity';
import { ConsumersRepository } from './consumers.repository';
import { Erasure } from './erasure';

const ERASED_AT_A_TIME = 1000;

function viewOf(consumer: ConsumerEntity, addresses: ConsumerAddress[]): ConsumerView {
  const { id, username, category, country, language, timeZone, createdAt } = consumer;
  return {
    id,
    username,
    category,
    countryCode: alpha2ToAlpha3(country) ?? country,
    languageCode: threeLettersOf(language),
    timeZone,
    addresses,
    createdAt: brokerTimestamp(createdAt),
  };
}

@Injectable()
export class ConsumersService {
  constructor(
    private readonly database: Database,
    private readonly consumers: ConsumersRepository,
    private readonly addresses: AddressesService,
    private readonly erasure: Erasure,
    private readonly http: OutboundHttp,
  ) {}

  create(input: ConsumerInput): Promise<ConsumerView> {
    const profile = readProfile(input, this.http);
    return this.database.transaction(async (transaction) => {
      const consumer = await this.consumers.insert(transaction, profile);
      if (!consumer) throw new Problem('duplicate', 'A consumer with this username already exists.');
      return viewOf(consumer, await this.addresses.save(transaction, consumer, { given: profile.addresses }));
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
      const { username } = found(await this.consumers.lock(transaction, id), 'consumer');
      if (username !== profile.username)
        throw invalid('username', 'cannot change, since the inbox is kept under it');
      const [consumer] = await this.consumers.upsert(transaction, [profile]);
      return viewOf(consumer, await this.addresses.save(transaction, consumer, change));
    });
  }

  async setLanguage(id: string, code: string): Promise<string> {
    const language = readLanguage(code, 'languageCode');
    if (!(await this.consumers.setLanguage(id, language))) throw notFound('consumer');
    return threeLettersOf(language);
  }

  async erase(id: string): Promise<void> {
    if ((await this.erasure.erase([id])) === 0) throw notFound('consumer');
  }

  async eraseAll(): Promise<void> {
    for (let cursor: string | undefined; ;) {
      const ids = (await this.consumers.list({ cursor }, ERASED_AT_A_TIME)).map(({ id }) => id);
      if (ids.length === 0) return;
      await this.erasure.erase(ids);
      cursor = ids.at(-1);
    }
  }

  private async viewsOf(consumers: ConsumerEntity[]): Promise<ConsumerView[]> {
    const addresses = await this.addresses.byConsumer(consumers.map(({ id }) => id));
    return consumers.map((consumer) => viewOf(consumer, addresses.get(consumer.id) ?? []));
  }
}
