import { ADDRESS_TYPES, type ChannelType } from '../../channel-types/channel-types';
import { Choice, Flag, Moment, Nested, Prose, Text, Whole } from '../../platform/input/fields';
import { FILTER_LIST, Identifier } from '../../platform/input/standard-fields';

export const DISABLING_CAUSES = ['refused', 'optedOut', 'turnedOff', 'unconfirmed'] as const;
export type DisablingCause = (typeof DISABLING_CAUSES)[number];

export class DisabledFilter {
  @Choice('Only addresses of these types.', ADDRESS_TYPES, FILTER_LIST)
  type?: ChannelType[];

  @Text('Only those whose `disabledReason` contains this text, in any case.', { optional: true })
  reason?: string;

  @Moment('Only those known to have been disabled at or after this time.', { optional: true })
  since?: Date;
}

export class EnablingQuery extends DisabledFilter {
  @Flag('Only count, and change nothing.', { optional: true })
  dryRun?: boolean;
}

export class DisabledAddressView {
  @Identifier("Its owner's id.")
  consumerId!: string;

  @Text("Its owner's username.", { example: 'grower@example.org' })
  username!: string;

  @Choice('The channel.', ADDRESS_TYPES, { example: 'SMS' })
  type!: ChannelType;

  @Text('The address.', { example: '+34600000000' })
  value!: string;

  @Choice(
    '`refused` by a provider, `optedOut` at the provider or by a complaint, `turnedOff` on purpose, or `unconfirmed`.',
    DISABLING_CAUSES,
    { example: 'refused' },
  )
  cause!: DisablingCause;

  @Prose("The provider's words.", { optional: true, example: 'The message centre answered ESME_RINVDSTADR.' })
  disabledReason?: string;

  @Moment('When it was disabled, if that is known.', { optional: true })
  disabledAt?: Date;
}

export class KeptDisabledView {
  @Whole('Their owners opted out at the provider, or complained.', { example: 2 })
  optedOut!: number;

  @Whole('Their owners, a service or the admin turned them off.', { example: 1 })
  turnedOff!: number;

  @Whole('They have not been confirmed.', { example: 0 })
  unconfirmed!: number;
}

export class EnabledView {
  @Whole('Addresses that were enabled, or in a dry run would be.', { example: 100 })
  enabled!: number;

  @Nested('Addresses that match the filters and stay disabled.', KeptDisabledView)
  kept!: KeptDisabledView;

  @Flag('True if nothing was changed.', { example: false })
  dryRun!: boolean;
}
