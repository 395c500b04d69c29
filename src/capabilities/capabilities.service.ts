import { Injectable } from '@nestjs/common';
import { ADDRESS_TYPES, addressFormOf } from '../channel-types/channel-types';
import { Channels } from '../delivery/channel';
import { GeocodeTypeView } from '../geocodes/geocode.dto';
import { GeocodesService } from '../geocodes/geocodes.service';
import { englishNameOf, threeLettersOf } from '../rendering/languages';
import { languagesWithPack } from '../rendering/packs/packs';
import { CapabilitiesView, ChannelTypeView, LanguageView } from './capabilities.dto';
import { publicTopicView } from './topic-view';
import { TopicView } from './topic.dto';
import { TopicsRepository } from './topics.repository';

@Injectable()
export class CapabilitiesService {
  constructor(
    private readonly topicsRepository: TopicsRepository,
    private readonly geocodes: GeocodesService,
    private readonly channels: Channels,
  ) {}

  async all(): Promise<CapabilitiesView> {
    return {
      isoLanguageCodeDescriptors: this.languages(),
      geocodeTypeDescriptors: await this.geocodeTypes(),
      channelTypeDescriptors: this.channelTypes(),
      topicDescriptors: await this.topics(),
    };
  }

  languages(): LanguageView[] {
    return languagesWithPack().map((code) => ({
      iso639_1_code: code.toUpperCase(),
      iso639_2_code: threeLettersOf(code),
      longName: englishNameOf(code),
    }));
  }

  geocodeTypes(): Promise<GeocodeTypeView[]> {
    return this.geocodes.describeTypes();
  }

  channelTypes(): ChannelTypeView[] {
    return ADDRESS_TYPES.map((type) => ({
      type,
      pattern: addressFormOf(type).pattern.source,
      hasProvider: this.channels.providersOf(type).length > 0,
    }));
  }

  async topics(): Promise<TopicView[]> {
    return (await this.topicsRepository.all()).map(publicTopicView);
  }
}
