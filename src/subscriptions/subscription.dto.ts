import { NamedValueInput } from '../capabilities/topic.dto';
import { ADDRESS_TYPES, type ChannelType } from '../channel-types/channel-types';
import { DIGEST_PERIODS, type DigestPeriod } from '../delivery/timing';
import { AreaInput } from '../geocodes/geocode.dto';
import { Ignores } from '../platform/input/field-registry';
import { Choice, Flag, Nested, Prose, Text, Whole } from '../platform/input/fields';
import { CreatedAt, FILTER_LIST, Identifier, TopicName, Warnings } from '../platform/input/standard-fields';
import { LIMITS } from '../platform/limits';

const MOST_CHANNELS_NAMED = 20;

export class Restrictions {
  @Prose("A condition on the topic's parameters.", {
    optional: true,
    maxLength: LIMITS.expressionLength,
    example: 'windSpeed > 14 && windDirection < 180',
  })
  expression?: string;

  @Nested('Places, of which an alert must touch any. Without them, everywhere.', AreaInput, {
    optional: true,
    list: LIMITS.subscriptionAreas,
  })
  areas?: AreaInput[];
}

const TIME_OF_DAY: [RegExp, string] = [/^([01]\d|2[0-3]):[0-5]\d$/, 'be a time of day such as 07:00'];

export class QuietHoursInput {
  @Text("When they begin, in the consumer's time zone.", {
    example: '22:00',
    pattern: TIME_OF_DAY,
    aliases: ['start'],
  })
  from!: string;

  @Text('When they end.', { example: '07:00', pattern: TIME_OF_DAY, aliases: ['end'] })
  to!: string;
}

export class DigestInput {
  @Choice('How often it is sent.', DIGEST_PERIODS, { example: 'daily' })
  period!: DigestPeriod;

  @Text("When a daily or weekly one is sent, in the consumer's time zone; 08:00 by default.", {
    optional: true,
    example: '08:00',
    pattern: TIME_OF_DAY,
  })
  at?: string;

  @Whole('The day of a weekly one, from 1 for Monday (the default) to 7.', {
    optional: true,
    min: 1,
    max: 7,
    example: 1,
  })
  weekday?: number;
}

export class ChannelChoice {
  @Choice('The channels to use, beside the inbox. By default, all.', ADDRESS_TYPES, {
    optional: true,
    list: MOST_CHANNELS_NAMED,
    example: ['EMAIL', 'SMS'],
  })
  channelTypes?: ChannelType[];
}

@Ignores('id', 'consumerId', 'createdAt', 'warnings')
export class SubscriptionInput extends ChannelChoice {
  @TopicName("The topic's name. A consumer subscribes to each at most once.")
  topic!: string;

  @Flag('True by default. Left out of an update, it stays as it is.', { optional: true, example: true })
  enabled?: boolean;

  @Nested('What one and the same info element must satisfy.', Restrictions, { optional: true })
  restrictions?: Restrictions;

  @Nested('Choices among the features that the topic offers.', NamedValueInput, {
    optional: true,
    list: LIMITS.descriptors,
    example: [],
  })
  topicFeatures?: NamedValueInput[];

  @Nested('Hours in which only urgent messages are sent. The others wait.', QuietHoursInput, {
    optional: true,
  })
  quietHours?: QuietHoursInput;

  @Nested('Gathers all but urgent messages into one.', DigestInput, { optional: true })
  digest?: DigestInput;
}

export class AnyonesSubscriptionInput extends SubscriptionInput {
  @Identifier('Whose it is.')
  consumerId!: string;
}

export class SubscriptionView extends AnyonesSubscriptionInput {
  @Identifier("The subscription's id.")
  id!: string;

  @CreatedAt()
  createdAt!: string;

  @Warnings()
  warnings?: string[];
}

export class SubscriptionFilter {
  @TopicName('Only those to any of these topics.', { ...FILTER_LIST, aliases: ['topic'] })
  topics?: string[];

  @Flag('Only enabled, or only disabled ones.', { optional: true })
  enabled?: boolean;

  @Choice('Only those that reach an address of this type.', ADDRESS_TYPES, {
    ...FILTER_LIST,
    aliases: ['channelTypes'],
  })
  channelType?: ChannelType[];

  @Text('Only those of people who have any of these addresses.', { ...FILTER_LIST, aliases: ['address'] })
  addresses?: string[];
}
