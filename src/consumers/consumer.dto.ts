import { AddressInput } from '../delivery/addresses';
import { PageQuery } from '../platform/http/answers';
import { Ignores } from '../platform/input/field-registry';
import { Flag, Nested, Prose, Text } from '../platform/input/fields';
import { CreatedAt, Identifier } from '../platform/input/standard-fields';
import { LIMITS } from '../platform/limits';

export class ConsumerAddress extends AddressInput {
  @Flag(
    'False while nothing is sent to it. Left out, an address keeps its state, and a new one is enabled.',
    {
      optional: true,
      example: true,
    },
  )
  enabled?: boolean;

  @Prose("The provider's words, if it was a provider that disabled it. Ignored in a request.", {
    optional: true,
  })
  disabledReason?: string;

  @Flag('False until the code that was sent to it is given. Only codes go there until then.', {
    optional: true,
    example: true,
  })
  confirmed?: boolean;

  @Flag('True of a replaced e-mail address that stays until the new one is confirmed.', {
    optional: true,
    example: false,
  })
  keptUntilConfirmed?: boolean;

  @Text("A webhook's signing secret, shown only in the response that adds it. Ignored in a request.", {
    optional: true,
  })
  secret?: string;
}

export class AddressList {
  @Nested('Where messages go. At least one is an e-mail address.', ConsumerAddress, {
    list: LIMITS.consumerAddresses,
  })
  addresses!: ConsumerAddress[];
}

@Ignores('id', 'createdAt')
export class ConsumerInput extends AddressList {
  @Text('Unique, and never changes.', { example: 'grower@example.org' })
  username!: string;

  @Prose("The person's name. Left out of an update, it stays; an empty one removes it.", {
    optional: true,
    maxLength: LIMITS.nameLength,
    example: 'Ana Example',
  })
  name?: string;

  @Text('Groups that a notification can go `to`. Case does not matter. Left out of an update, they stay.', {
    optional: true,
    list: LIMITS.consumerGroups,
    example: ['Citrus'],
  })
  groups?: string[];

  @Text('The kind of consumer, in your own words.', { example: 'Farmer' })
  category!: string;

  @Text('ISO 3166-1, in two or three letters.', { example: 'ESP' })
  countryCode!: string;

  @Text('The language of messages, in two or three letters.', {
    example: 'SPA',
    aliases: ['isoLanguageCode'],
  })
  languageCode!: string;

  @Text('An IANA time zone; DEFAULT_TIME_ZONE by default. Left out of an update, it stays.', {
    optional: true,
    example: 'Europe/Madrid',
  })
  timeZone?: string;
}

export class ConsumerView extends ConsumerInput {
  @Identifier("The consumer's id.")
  id!: string;

  @CreatedAt()
  createdAt!: string;
}

export class UsernameQuery {
  @Text('The username to look for.', { example: 'grower@example.org' })
  username!: string;
}

export class ConsumerFilter extends PageQuery {
  @Text('Only the consumer of this username.', { optional: true })
  username?: string;

  @Prose('Part of a name, username, address or phone number. Case and accents do not matter.', {
    optional: true,
    maxLength: LIMITS.nameLength,
  })
  q?: string;

  @Text('Only the members of this group.', { optional: true })
  group?: string;
}
