import { Injectable, Logger } from '@nestjs/common';
import { TopicsRepository } from '../../capabilities/topics.repository';
import { Address } from '../../delivery/addresses';
import { GeocodesRepository, RegisteredShape } from '../../geocodes/geocodes.repository';
import { placesOf } from '../../matching/alert-places';
import { CodeKey } from '../../matching/codes';
import { AreaGroup, bareKeysOf, groupsOf, outlinedKeysOf } from '../../matching/finest-shapes';
import { MatchedElement, Matcher } from '../../matching/matcher';
import { AlertPlaces } from '../../matching/places';
import { Settings } from '../../platform/config/settings';
import { Session } from '../../platform/database/session';
import { PRIORITIES } from '../../platform/queue/workload';
import { Bulletin, TopicWording } from '../../rendering/bulletin';
import { DEFAULT_LANGUAGE, Language } from '../../rendering/languages';
import { DEFAULT_TIME_ZONE } from '../../rendering/time-zones';
import type { Gazetteer } from '../../towns/gazetteer';
import { towns } from '../../towns/towns';
import { InfoElement, Notification } from '../notification.entity';
import { describeAreas, isNameless } from './area-names';
import { ElementLanguages } from './element-languages';
import type { Recipient } from './recipient';

/** What messages need beside the notification. */
interface Voice extends Pick<Bulletin, 'sender' | 'organisation'> {
  /** Given only if an area needs a town's name. */
  gazetteer?: Gazetteer;
}

/** A notification with its shapes indexed and its filters ready, to be held against many subscriptions. */
export class PreparedAlert {
  readonly matcher: Matcher;
  readonly places: AlertPlaces;
  readonly bulletin: Bulletin;
  private readonly languages: ElementLanguages;

  constructor(
    readonly notification: Notification,
    topic: TopicWording,
    registered: Map<CodeKey, Partial<RegisteredShape>>,
    { sender, organisation, gazetteer }: Voice,
  ) {
    const { id, producerId, messageType, content, rank, sendAt, createdAt, expiresAt } = notification;
    const elements: InfoElement[] = content.infoElements.length > 0 ? content.infoElements : [{}];
    const groups = elements.map(({ areas = [] }) => groupsOf(areas));
    const places = groups.map((ofElement, element) => placesOf(ofElement, element, registered));
    this.matcher = new Matcher(topic, { messageType, infoElements: elements });
    this.places = new AlertPlaces(places.flat());
    this.bulletin = {
      ...{ id, topic, producerId, sender, organisation, messageType, expiresAt },
      priority: PRIORITIES[rank],
      issuedAt: sendAt && sendAt > createdAt ? sendAt : createdAt,
      mark: content.drill && 'drill',
      headline: content.headline,
      commonPayload: content.commonPayload,
      followup: content.followup,
      elements: elements.map(({ parameters = [], resources = [], payload = {}, language }, element) => ({
        ...{ parameters, resources, payload, language },
        areas: describeAreas(groups[element], places[element], registered, gazetteer),
      })),
    };
    this.languages = new ElementLanguages(this.bulletin);
  }

  /** Of translations, those in the reader's language, else in English, else in the first language there is. */
  inLanguage(matched: MatchedElement[], language: Language): MatchedElement[] {
    return this.languages.choose(matched, language);
  }

  allElementsIn(language: Language): MatchedElement[] {
    return this.inLanguage(
      this.bulletin.elements.map((_, element) => ({ element })),
      language,
    );
  }

  /** An address that is told everything, whatever filter its owner may have. */
  inFullFor(address: Address, language: Language = DEFAULT_LANGUAGE): Recipient {
    const elements = this.allElementsIn(language);
    return {
      addresses: [{ type: address.type, value: address.value }],
      language,
      timeZone: DEFAULT_TIME_ZONE,
      elements,
      features: [],
    };
  }
}

function groupsIn({ content }: Notification): AreaGroup[] {
  return content.infoElements.flatMap(({ areas = [] }) => groupsOf(areas));
}

@Injectable()
export class AlertPreparer {
  private readonly logger = new Logger(AlertPreparer.name);

  constructor(
    private readonly topics: TopicsRepository,
    private readonly geocodes: GeocodesRepository,
    private readonly settings: Settings,
  ) {}

  async prepare(notification: Notification, session: Session): Promise<PreparedAlert> {
    const topic = await this.topicOf(notification, session);
    const groups = groupsIn(notification);
    const names = await this.geocodes.namesOf(bareKeysOf(groups), session);
    const outlines = await this.geocodes.shapesOf(outlinedKeysOf(groups, names), session);
    const shapes = new Map<CodeKey, Partial<RegisteredShape>>([...names, ...outlines]);
    return new PreparedAlert(notification, topic, shapes, await this.voiceFor(notification));
  }

  /** Good for wording, but not for matching: it loads no shape. Give `topic` if it has just been read. */
  async prepareWords(
    notification: Notification,
    session: Session,
    topic?: TopicWording,
  ): Promise<Pick<PreparedAlert, 'bulletin' | 'allElementsIn'>> {
    const wording = topic ?? (await this.topicOf(notification, session));
    const names = await this.geocodes.namesOf(bareKeysOf(groupsIn(notification)), session);
    return new PreparedAlert(notification, wording, names, await this.voiceFor(notification));
  }

  private async voiceFor({ content }: Notification): Promise<Voice> {
    const { organisationName: organisation, mailFrom } = this.settings;
    const sender = organisation ?? (mailFrom.name || mailFrom.address.split('@')[1]);
    if (!content.infoElements.some(({ areas }) => areas?.some(isNameless))) return { sender, organisation };
    try {
      return { sender, organisation, gazetteer: await towns() };
    } catch (error) {
      // An alert with coordinates beats none.
      this.logger.error({ err: error }, 'Cannot read the list of towns');
      return { sender, organisation };
    }
  }

  private async topicOf({ topicId, topic: name }: Notification, session: Session): Promise<TopicWording> {
    const topic = topicId ? await this.topics.find(topicId, session) : undefined;
    return (
      topic ?? {
        name: name ?? '',
        description: null,
        titles: {},
        parameters: [],
        features: [],
        templates: [],
      }
    );
  }
}
