import { AddressInput } from '../delivery/addresses';
import { CHANNEL_TYPES, type ChannelType } from '../channel-types/channel-types';
import { NamingInput } from '../notifications/naming/naming.dto';
import { NOTIFICATION_EXAMPLE, NotificationInput } from '../notifications/notification.dto';
import { Choice, Dictionary, Flag, Nested, Prose, Text, Whole } from '../platform/input/fields';
import { Identifier, Warnings } from '../platform/input/standard-fields';
import { LIMITS } from '../platform/limits';
import { ChannelUseView } from '../review/review.dto';

export class ListedAddressInput extends AddressInput {
  @Text('The language of its message; English by default.', { optional: true, example: 'ENG' })
  languageCode?: string;
}

export class NotifyRequest {
  @Flag("Whether the topic's matching subscribers are told. By default they are, unless `to` is given.", {
    optional: true,
    example: true,
  })
  includeSubscribers?: boolean;

  @Nested('Addresses that are told all of it. This needs the scope `direct`.', ListedAddressInput, {
    optional: true,
    list: LIMITS.listedAddresses,
    example: [],
  })
  addresses?: ListedAddressInput[];

  @Nested(
    'People who are told all of it, whatever their filters and areas, unless they left the topic. This needs the scope `direct`.',
    NamingInput,
    // Swagger would otherwise fill it in, and its example would name people.
    { optional: true, example: null },
  )
  to?: NamingInput;

  @Nested('What happened.', NotificationInput, {
    aliases: ['producerNotification'],
    example: NOTIFICATION_EXAMPLE,
  })
  notification!: NotificationInput;
}

export class TestRequest {
  @Nested('What you mean to send.', NotificationInput, { example: NOTIFICATION_EXAMPLE })
  notification!: NotificationInput;

  @Text('Your own phone, with its country code, to get it as an SMS too.', { optional: true, example: null })
  phone?: string;

  @Text('The language to read it in; English by default.', { optional: true, example: 'en' })
  languageCode?: string;

  @Text('The time zone to read it in; UTC by default.', { optional: true, example: 'Europe/Madrid' })
  timeZone?: string;
}

export class TestView {
  @Identifier('Its deliveries are listed under this `notificationId`.')
  id!: string;

  @Nested('The channels that it takes.', ChannelUseView, { list: Infinity })
  channels!: ChannelUseView[];
}

export class AudienceView {
  @Whole('Consumers whose subscription matches, or who are named.', { example: 120 })
  matched!: number;

  @Whole('Of those, people with no working address on their channels.', { example: 2 })
  unreachable!: number;

  @Dictionary('Deliveries that would be made, by channel.', { example: { EMAIL: 120, SMS: 45 } })
  channels!: object;

  @Warnings()
  warnings!: string[];
}

export class PreviewQuery {
  @Text("The reader's language; English by default.", { optional: true })
  languageCode?: string;

  @Text("The reader's time zone; UTC by default.", { optional: true })
  timeZone?: string;

  @Choice('The channel; `EMAIL` by default.', CHANNEL_TYPES, { optional: true })
  channelType?: ChannelType;
}

export class PreviewView {
  @Text('The subject.', { example: 'Weather alert: Storm Alert' })
  subject!: string;

  @Prose('The plain text.', { example: 'Strong gusts are expected tonight.' })
  text!: string;

  @Prose('The HTML, on a channel that has it.', { optional: true, example: '<!DOCTYPE html>…' })
  html?: string;

  @Warnings()
  warnings!: string[];
}
