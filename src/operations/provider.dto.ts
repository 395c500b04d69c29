import { ApiProperty } from '@nestjs/swagger';
import { CHANNEL_TYPES, type ChannelType } from '../channel-types/channel-types';
import { PROVIDER_STATES, type ProviderState } from '../delivery/provider-report';
import { Choice, Moment, Nested, Prose, Text, Whole } from '../platform/input/fields';

class PaceView {
  @ApiProperty({
    description: 'Messages a second, as set or as learnt. Null if there is no limit.',
    type: Number,
    nullable: true,
    example: 9.5,
  })
  perSecond!: number | null;

  @Whole('Messages that it is given at a time.', { example: 10 })
  concurrency!: number;

  @Whole('The most connections that are kept open to a mail relay.', { optional: true, example: 3 })
  connections!: number | null;
}

class ProviderErrorView {
  @Moment('When it happened.', { example: '2026-03-14T05:12:00.000Z' })
  at!: Date;

  @Prose("The provider's words.", { example: 'The message centre answered ESME_RTHROTTLED.' })
  reason!: string;
}

export class ProviderView {
  @Choice('The channel that it carries.', CHANNEL_TYPES, { example: 'SMS' })
  channel!: ChannelType;

  @Text("Its name in a delivery's history.", { example: 'smpp' })
  provider!: string;

  @Choice('`slowed` after throttling. `paused` while it takes nothing.', PROVIDER_STATES, {
    example: 'slowed',
  })
  state!: ProviderState;

  @Nested('How fast it is sent to, by all workers together.', PaceView)
  pace!: PaceView;

  @Moment('When a paused provider may get its next probe.', {
    optional: true,
    example: '2026-03-14T05:12:08.000Z',
  })
  nextProbeAt!: Date | null;

  @Whole('Its endpoints, push services or accounts that are slowed or paused.', { example: 0 })
  troubledDestinations!: number;

  @Whole('The size limit that a mail relay has announced.', { optional: true, example: 10_240_000 })
  largestMessageBytes!: number | null;

  @Nested("The latest refusal that was the provider's own fault.", ProviderErrorView, { optional: true })
  lastError!: ProviderErrorView | null;

  @Whole("Its channel's deliveries that are queued or sending. The channel's providers share them.", {
    example: 412,
  })
  backlog!: number;
}
