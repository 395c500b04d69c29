import { ConsumerAddress } from '../consumers/consumer.dto';
import { Ignores } from '../platform/input/field-registry';
import { Choice, Dictionary, Flag, Nested, Prose, Text, Whole } from '../platform/input/fields';
import { FILTER_LIST, TopicName, Warnings } from '../platform/input/standard-fields';
import { LIMITS } from '../platform/limits';
import { SubscriptionInput } from '../subscriptions/subscription.dto';

const MOST_SUBSCRIPTIONS = 1000;
const ACTIONS = ['create', 'update', 'keep', 'remove'] as const;
const optional = true;

/** A field that is left out stays as it is, and a new person gets its default. */
@Ignores('id', 'createdAt')
export class ImportedConsumerInput {
  @Text('Who it is. By default, their first address.', { optional, example: 'grower@example.org' })
  username?: string;

  @Prose("The person's name.", { optional, maxLength: LIMITS.nameLength, example: 'Ana Example' })
  name?: string;

  @Text('Their groups.', { optional, list: LIMITS.consumerGroups, example: ['Citrus'] })
  groups?: string[];

  @Text('The kind of consumer, in your own words.', { optional, example: 'Farmer' })
  category?: string;

  @Text('A country, by its code or name.', { optional, example: 'ESP' })
  countryCode?: string;

  @Text('A language, by its code or name.', { optional, example: 'SPA', aliases: ['isoLanguageCode'] })
  languageCode?: string;

  @Text('An IANA time zone.', { optional, example: 'Europe/Madrid' })
  timeZone?: string;

  @Nested('All their e-mail addresses and numbers. A new person needs one address.', ConsumerAddress, {
    optional,
    list: LIMITS.consumerAddresses,
  })
  addresses?: ConsumerAddress[];

  @Nested('Made or replaced by topic. Those to other topics stay.', SubscriptionInput, {
    optional,
    list: MOST_SUBSCRIPTIONS,
  })
  subscriptions?: SubscriptionInput[];
}

export class ImportQuery {
  @Flag('Saves nothing, and also lists the changes.', { optional })
  dryRun?: boolean;

  @TopicName('The topic of rows that name none.', { optional, example: undefined })
  topic?: string;

  @Text('The group of rows that name none.', { optional })
  group?: string;

  @Text('The country of new people whose rows name none; DEFAULT_COUNTRY by default.', { optional })
  country?: string;

  @Text('Their language; DEFAULT_LANGUAGE by default.', { optional })
  language?: string;

  @Text('Their time zone; DEFAULT_TIME_ZONE by default.', { optional })
  timeZone?: string;

  @Text('Their category; Member by default.', { optional })
  category?: string;

  @Text('What a heading means, as HEADING:FIELD.', { ...FILTER_LIST, keepsCommas: true })
  column?: string[];

  @Text('Headings to ignore.', FILTER_LIST)
  ignoreColumns?: string[];

  @Text('The name of the list that this file is the whole of. Who is missing loses what it gave them.', {
    optional,
  })
  sync?: string;

  @Flag('Lets a sync remove more than a fifth of its list.', { optional })
  force?: boolean;

  @Flag("Lets the file win over people's own changes, but never over an opt-out.", { optional })
  overwrite?: boolean;
}

export class RowErrorView {
  @Whole('Counted from 1: the item of an array, the line of NDJSON, or the row as a spreadsheet shows it.', {
    example: 7,
  })
  row!: number;

  @Prose('All that is wrong with the row. Nothing was saved for its person.', {
    example: 'Country: must be a country such as Spain or ES, not "Spian"',
  })
  detail!: string;
}

export class ChangeView {
  @Text('What differs.', { example: 'sms' })
  field!: string;

  @TopicName("The subscription's topic, if the field is one of a subscription.", { optional })
  topic?: string;

  @Prose('What is stored, in words. Null for nothing.', { optional, example: '+34600000001' })
  from!: string | null;

  @Prose('What the file says.', { optional, example: '+34600000002' })
  to!: string | null;

  @Flag("True if the person's own change or opt-out wins.", { optional, example: false })
  kept?: boolean;
}

export class PersonChangesView {
  @Whole('Their first row. Someone who is removed has none.', { optional, example: 7 })
  row?: number;

  @Text('Who it is.', { example: 'grower@example.org' })
  username!: string;

  @Choice('With `keep`, all that differs is their own choice.', ACTIONS, { example: 'update' })
  action!: (typeof ACTIONS)[number];

  @Nested('What differs.', ChangeView, { list: Infinity })
  changes!: ChangeView[];
}

export class ImportView {
  @Whole('People who are new.', { example: 120 })
  created!: number;

  @Whole('People who were there before.', { example: 3 })
  updated!: number;

  @Whole('Those of `updated` in whom nothing differed.', { example: 1 })
  unchanged!: number;

  @Whole('People whose own changes or opt-outs won over the file.', { example: 1 })
  kept!: number;

  @Whole('People who have left the synced list.', { example: 0 })
  removed!: number;

  @Whole('Rows that were refused, of which `errors` may list only some.', { example: 1 })
  refused!: number;

  @Nested('What was refused.', RowErrorView, { list: Infinity })
  errors!: RowErrorView[];

  @Warnings()
  warnings!: string[];

  @Dictionary("Each heading's field, or null if it is not used.", {
    example: { 'E-mail': 'email', Paid: null },
  })
  columns!: Record<string, string | null>;

  @Nested(
    'In a dry run: who would be removed, and then what would change on the first rows.',
    PersonChangesView,
    {
      optional,
      list: Infinity,
    },
  )
  changes?: PersonChangesView[];
}
