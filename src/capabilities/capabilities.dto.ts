import { ADDRESS_TYPES } from '../channel-types/channel-types';
import { GeocodeTypeView } from '../geocodes/geocode.dto';
import { Choice, Flag, Nested, Text } from '../platform/input/fields';
import { TopicView } from './topic.dto';

const ANY_NUMBER = { list: Infinity };

export class LanguageView {
  @Text('The two-letter code.', { example: 'ES' })
  iso639_1_code!: string;

  @Text('The three-letter code.', { example: 'SPA' })
  iso639_2_code!: string;

  @Text('The name in English.', { example: 'Spanish' })
  longName!: string;
}

export class ChannelTypeView {
  @Choice('The channel.', ADDRESS_TYPES, { example: 'SMS' })
  type!: string;

  @Text('A regular expression that its stored addresses match.', { example: '^\\+[0-9]+$' })
  pattern!: string;

  @Flag('Whether a provider is set. Without one, messages are only kept for preview.', { example: true })
  hasProvider!: boolean;
}

export class CapabilitiesView {
  @Nested('The languages of messages.', LanguageView, ANY_NUMBER)
  isoLanguageCodeDescriptors!: LanguageView[];

  @Nested('The code sets that name areas.', GeocodeTypeView, ANY_NUMBER)
  geocodeTypeDescriptors!: GeocodeTypeView[];

  @Nested('The kinds of address.', ChannelTypeView, ANY_NUMBER)
  channelTypeDescriptors!: ChannelTypeView[];

  @Nested('What people can subscribe to.', TopicView, ANY_NUMBER)
  topicDescriptors!: TopicView[];
}
