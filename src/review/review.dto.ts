import { CHANNEL_TYPES, type ChannelType } from '../channel-types/channel-types';
import { Choice, Flag, Nested, Prose, Text, Whole } from '../platform/input/fields';
import { Warnings } from '../platform/input/standard-fields';

const ANY_NUMBER = { list: Infinity };

export class ReachView {
  @Whole('Consumers and listed addresses that it is for.', { example: 120 })
  total!: number;

  @Whole('Those with a working address on a channel that has a provider.', { example: 115 })
  reachable!: number;

  @Whole('Those with no working address on their channels.', { example: 2 })
  noAddress!: number;

  @Whole('Those whose only channels have no provider.', { example: 3 })
  noProvider!: number;
}

export class ChannelUseView {
  @Choice('The channel.', CHANNEL_TYPES, { example: 'SMS' })
  type!: ChannelType;

  @Flag('Without a provider, its messages are stored as previews and not sent.', { example: true })
  hasProvider!: boolean;
}

export class ChannelReachView extends ChannelUseView {
  @Whole('People or social accounts that get it on this channel.', { example: 45 })
  people!: number;
}

export class ReviewedMessageView {
  @Choice('The channel.', CHANNEL_TYPES, { example: 'SMS' })
  channel!: ChannelType;

  @Text("Its readers' language.", { example: 'es' })
  language!: string;

  @Text("Its readers' time zone.", { example: 'Europe/Madrid' })
  timeZone!: string;

  @Whole('How many get it. Each sees the names of their own areas.', { example: 40 })
  people!: number;

  @Text('The subject, on a channel that shows one.', { optional: true, example: 'Frost' })
  subject?: string;

  @Prose('The text, with what the channel adds.', { example: 'Cover the seedlings.' })
  text!: string;

  @Prose('The HTML, on a channel that has it.', { optional: true, example: '<!DOCTYPE html>…' })
  html?: string;

  @Text("The names of the notification's files that are attached.", { ...ANY_NUMBER, example: [] })
  attachments!: string[];

  @Flag('The end did not fit.', { example: false })
  isCut!: boolean;

  @Whole('For an SMS, the parts that it is sent and paid in.', { optional: true, example: 1 })
  segments?: number;
}

export class ApprovalNeedView {
  @Whole("The topic's `approvalAbove`.", { example: 100 })
  above!: number;

  @Whole('Other operators who may approve it. With none, only an override sends it.', { example: 2 })
  approvers!: number;
}

export class ReviewView {
  @Nested('People, by whether they can be reached.', ReachView)
  people!: ReachView;

  @Nested('The channels that it would use.', ChannelReachView, ANY_NUMBER)
  channels!: ChannelReachView[];

  @Nested('Each different message.', ReviewedMessageView, ANY_NUMBER)
  messages!: ReviewedMessageView[];

  @Whole('Further messages, which are left out of a very varied audience.', { example: 0 })
  messagesLeftOut!: number;

  @Nested('Present if it would wait for approval.', ApprovalNeedView, { optional: true })
  approval?: ApprovalNeedView;

  @Warnings()
  warnings!: string[];
}
