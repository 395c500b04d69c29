import { Injectable } from '@nestjs/common';
import { TopicsRepository } from '../capabilities/topics.repository';
import { ConsumerDefaults } from '../consumers/consumer-defaults';
import { tidyName } from '../consumers/consumer-reader';
import { PROFILE_FIELDS } from '../consumers/consumer.entity';
import { countryOf } from '../matching/codes';
import { Database } from '../platform/database/database';
import { invalid, pathTo, quote } from '../platform/errors/problem';
import { Language, readLanguage } from '../rendering/languages';
import { readTimeZone } from '../rendering/time-zones';
import { SubscriptionReaders } from '../subscriptions/subscription-reader';
import type { SubscriptionInput } from '../subscriptions/subscription.dto';
import { Contact, Contacts } from './contacts';
import { SIGN_UP_LIMITS } from './limits';
import type { SignUpInput } from './sign-up.dto';
import type { SignUpRequest } from './sign-up.entity';

/** Everyone has a country. It only says how to read a phone number, so a guess does little harm. */
function likelyCountryOf(language: Language): string {
  return countryOf(new Intl.Locale(language).maximize().region ?? '') ?? 'US';
}

function assertChannels({ channelTypes }: SubscriptionInput, { type }: Contact, path: string): void {
  if (
    channelTypes &&
    (!channelTypes.includes(type) || channelTypes.some((one) => one !== 'EMAIL' && one !== 'SMS'))
  )
    throw invalid(pathTo(path, 'channelTypes'), `must hold ${type}, and nothing but EMAIL and SMS`);
}

/** Checks all of a sign-up before anything is sent, and without asking who the address belongs to. */
@Injectable()
export class SignUpReader {
  constructor(
    private readonly database: Database,
    private readonly contacts: Contacts,
    private readonly topics: TopicsRepository,
    private readonly readers: SubscriptionReaders,
    private readonly defaults: ConsumerDefaults,
  ) {}

  async read(input: SignUpInput): Promise<SignUpRequest> {
    const { name, countryCode, languageCode, timeZone, subscriptions } = input;
    const country = countryCode && countryOf(countryCode);
    if (countryCode && !country)
      throw invalid('countryCode', `must be an ISO 3166-1 code such as ESP or ES, not ${quote(countryCode)}`);
    const contact = this.contacts.read(input, country);
    const chosen = {
      country,
      name: name && tidyName(name),
      language: languageCode && readLanguage(languageCode, 'languageCode'),
      timeZone: timeZone && readTimeZone(timeZone, 'timeZone'),
    };
    await this.check(subscriptions, contact);
    const language = chosen.language ?? this.defaults.language;
    return {
      address: { type: contact.type, value: contact.value },
      profile: {
        language,
        name: chosen.name ?? null,
        country: country ?? contact.country ?? this.defaults.country ?? likelyCountryOf(language),
        timeZone: chosen.timeZone ?? this.defaults.timeZone,
        ownChanges: PROFILE_FIELDS.filter((field) => field !== 'category' && chosen[field]),
      },
      subscriptions,
    };
  }

  private async check(subscriptions: SubscriptionInput[], contact: Contact): Promise<void> {
    if (subscriptions.length === 0) throw invalid('subscriptions', 'must hold at least one');
    if (Buffer.byteLength(JSON.stringify(subscriptions)) > SIGN_UP_LIMITS.bytes)
      throw invalid(
        'subscriptions',
        `may have at most ${SIGN_UP_LIMITS.bytes / 1024} KiB; use simpler areas`,
      );
    const names = subscriptions.map(({ topic }) => topic);
    await this.database.transaction(async (transaction) => {
      const open = (await this.topics.holdByNames(transaction, names)).filter(({ signUp }) => signUp);
      const reader = await this.readers.for(transaction, names);
      for (const [index, subscription] of subscriptions.entries()) {
        const [path, { topic }] = [pathTo('subscriptions', index), subscription];
        if (!open.some(({ name }) => name === topic))
          throw invalid(
            pathTo(path, 'topic'),
            `must be a topic that is open to sign-up, not ${quote(topic)}`,
          );
        if (names.indexOf(topic) < index) throw invalid(pathTo(path, 'topic'), 'is given twice');
        assertChannels(subscription, contact, path);
        reader.read(subscription, path);
      }
    });
  }
}
