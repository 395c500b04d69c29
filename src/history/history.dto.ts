import { NamedValueInput } from '../capabilities/topic.dto';
import { AddressInput } from '../delivery/addresses';
import { CHANNEL_TYPES, type ChannelType } from '../channel-types/channel-types';
import { type State, STATES, type Status, STATUSES } from '../delivery/states';
import { NotificationInput, ResourceInput } from '../notifications/notification.dto';
import { Choice, Dictionary, Flag, Moment, Nested, Prose, Text, Whole } from '../platform/input/fields';
import { CreatedAt, FILTER_LIST, Identifier, TopicName, Warnings } from '../platform/input/standard-fields';
import { PeopleCountView } from './reach.dto';

const ANY_NUMBER = { list: Infinity };

export class NotificationFilter {
  @TopicName('Only those of any of these topics.', { ...FILTER_LIST, aliases: ['topic'] })
  topics?: string[];

  @Text('Only those of any of these producers.', { ...FILTER_LIST, aliases: ['producerId'] })
  producerIds?: string[];

  @Text('Only those that refer to any of these ids.', { ...FILTER_LIST, aliases: ['referenceId'] })
  referenceIds?: string[];

  @Text('Only those with an area whose box overlaps west,south,east,north.', { optional: true })
  bbox?: string;
}

export class DeliveryFilter extends NotificationFilter {
  @Choice('Only those of any of these statuses.', [...STATUSES, 'UNKNOWN'], FILTER_LIST)
  status?: (Status | 'UNKNOWN')[];

  @Choice('Only those in any of these states.', STATES, FILTER_LIST)
  state?: State[];

  @Choice('Only those on any of these channels.', CHANNEL_TYPES, {
    ...FILTER_LIST,
    aliases: ['channelTypes'],
  })
  channelType?: ChannelType[];

  @Text('Only those to any of these addresses.', { ...FILTER_LIST, aliases: ['address'] })
  addresses?: string[];

  @Identifier('Only those of this producer notification.', { optional: true, example: undefined })
  notificationId?: string;
}

export class HeldBackView {
  @Whole('How many. They count neither as matched nor as unreached.', { example: 120 })
  people!: number;

  @Identifier('The notifications that they were sent instead.', ANY_NUMBER)
  repeatOf!: string[];
}

export class ProgressView {
  @Flag('Everyone has been found, and no delivery is held, queued or sending.', { example: true })
  done!: boolean;

  @Whole('Consumers whose subscription matched, or who were named.', { example: 120 })
  matched!: number;

  @Nested('People, by whether it has reached them.', PeopleCountView)
  people!: PeopleCountView;

  @Nested("People who were not sent it, because of the topic's `repeatAfter`.", HeldBackView, {
    optional: true,
  })
  heldBack?: HeldBackView;

  @Dictionary('Deliveries by state.', { example: { sent: 118, failed: 2 } })
  states!: Partial<Record<State, number>>;

  @Prose('Why finding the audience last failed. It is retried until it succeeds.', { optional: true })
  error?: string;
}

export class NotificationView extends NotificationInput {
  @Identifier('Its id.')
  id!: string;

  @CreatedAt()
  createdAt!: string;

  @Dictionary('For a follow-up: its `kind`, any `reason`, and under `of` the ids that began its thread.', {
    optional: true,
  })
  followup?: object;
}

class SentByView {
  @Identifier("The operator's id.")
  id!: string;

  @Text('Their name at the time.', { example: 'Duty officer' })
  name!: string;
}

export class ProducerNotificationView extends NotificationView {
  @Nested('The operator who sent it, if one did.', SentByView, { optional: true })
  sentBy?: SentByView;

  @Nested('How far sending has come.', ProgressView)
  progress!: ProgressView;

  @Warnings()
  warnings?: string[];
}

export class ConsumerNotificationView extends NotificationView {
  @Identifier("The producer notification's id.")
  notificationId!: string;

  @Identifier('Who it is for. Absent for a listed address, and once erased.', { optional: true })
  consumerId?: string;

  @Nested('Where it goes. Absent once erased.', AddressInput, { optional: true })
  endpointAddress?: AddressInput;

  @Nested('The same as `endpointAddress`.', AddressInput, { optional: true })
  address?: AddressInput;

  @Text('Its language, in two letters.', { example: 'ES' })
  isoLanguageCode!: string;

  @Text('Its language, in three letters.', { example: 'SPA' })
  languageCode!: string;

  @Nested("The subscription's features when it was made.", NamedValueInput, ANY_NUMBER)
  topicFeatures!: NamedValueInput[];

  @Whole('Indexes of the info elements that the message shows.', { ...ANY_NUMBER, example: [0] })
  matchedInfoElements!: number[];

  @Choice('Where it stands, coarsely.', STATUSES, { example: 'SENT' })
  status!: Status;

  @Choice('Where it stands.', STATES, { example: 'sent' })
  state!: State;

  @Whole('Times that a provider was asked.', { example: 1 })
  attempts!: number;

  @Dictionary(
    "Each provider's response to each attempt: at, provider, outcome, and its reason or reference.",
    {
      ...ANY_NUMBER,
      example: [{ at: '2030-01-15T06:00:01.000Z', provider: 'smtp', outcome: 'sent' }],
    },
  )
  history!: object[];

  @Prose("Why it was not sent, in the provider's words where there are any.", { optional: true })
  error?: string;

  @Moment('When the next attempt is due.', { optional: true })
  nextAttemptAt?: Date;

  @Moment('When it reached its final state.', { optional: true })
  endedAt?: Date;

  @Nested('Where to get the message itself.', ResourceInput)
  messageSent!: ResourceInput;
}

export class MessageQuery {
  @Choice('The form to give. By default HTML, if the message has it.', ['html', 'text', 'json'], {
    optional: true,
  })
  format?: 'html' | 'text' | 'json';
}

export class ElementVerdictView {
  @Whole('The index of the info element.', { example: 0 })
  element!: number;

  @Choice(
    'What the expression gives. It is unknown if a parameter is missing.',
    ['true', 'false', 'unknown'],
    { example: 'true' },
  )
  expression!: string;

  @Flag('Whether it touches an area of the subscription. Absent if that has none.', {
    optional: true,
    example: true,
  })
  inArea?: boolean;
}

export const REASONS = [
  'matched',
  'named',
  'left-topic',
  'not-named',
  'repeat',
  'pending',
  'cancelled',
  'follow-up',
  'not-for-subscribers',
  'not-subscribed',
  'subscribed-later',
  'changed-later',
  'disabled',
  'message-type',
  'area',
  'expression',
  'different-elements',
] as const;
export type Reason = (typeof REASONS)[number];

export class ExplanationView {
  @Flag('Whether it was found to be for them.', { example: false })
  matched!: boolean;

  @Choice('Why, for programs.', REASONS, { example: 'area' })
  reason!: Reason;

  @Choice(
    'What it was to them, if it is a CAP warning that concerned them.',
    ['new', 'changed', 'unchanged', 'ended'],
    {
      optional: true,
      example: 'unchanged',
    },
  )
  change?: string;

  @Prose('Why, in words.', { example: "None of the subscription's areas touches the notification's." })
  detail!: string;

  @Text('The group by which the notification named them.', { optional: true })
  group?: string;

  @Identifier('The notification that it repeated to them.', { optional: true })
  repeatOf?: string;

  @Identifier('Their subscription to the topic.', { optional: true })
  subscriptionId?: string;

  @Nested('Each info element, held against the subscription as it is now.', ElementVerdictView, ANY_NUMBER)
  elements!: ElementVerdictView[];

  @Dictionary('What became of it at each address: id, address, state, attempts and error.', {
    ...ANY_NUMBER,
    example: [],
  })
  deliveries!: object[];
}

export class ResentView {
  @Whole('Deliveries that were queued again.', { example: 1 })
  resent!: number;
}
