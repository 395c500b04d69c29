import { Injectable } from '@nestjs/common';
import { Channels } from '../../delivery/channel';
import { Database } from '../../platform/database/database';
import { orderedUuid } from '../../platform/database/ordered-uuid';
import type { Session } from '../../platform/database/session';
import type { TopicWording } from '../../rendering/bulletin';
import { withoutInvisibles } from '../../rendering/invisible-characters';
import {
  DEFAULT_LANGUAGE,
  englishNameOf,
  Language,
  languageOf,
  preferencesOf,
} from '../../rendering/languages';
import { languagesWithPack } from '../../rendering/packs/packs';
import { Renderer } from '../../rendering/renderer';
import { firstOutsideGsm, roomOf, withPlainPunctuation } from '../../rendering/sms-encoding';
import { DEFAULT_TIME_ZONE } from '../../rendering/time-zones';
import { languagesOf } from '../../rendering/translations';
import { AlertPreparer } from '../audience/prepared-alert';
import type { TopicAudienceSpec } from '../audience/topic-audience';
import type { AudienceSpec, InfoElement } from '../notification.entity';
import { notificationOf, Statement } from '../publisher';
import { SmsReadersRepository } from './sms-readers.repository';

/** Enough to fill an SMS. The rest may take long to measure. */
const LOOKED_AT = { elements: 40, areas: 30, languages: 30 };
const QUOTED_LENGTH = 30;

/** What an SMS holds. */
export interface SmsRoom {
  readonly segments: number;
  holds(text: string): boolean;
  /** The beginning that is sent of a text that it does not hold. */
  keptOf(text: string): string;
}

interface Inquiry {
  statement: Statement;
  audiences: AudienceSpec[];
  session: Session;
  topic?: TopicWording;
}

function beginningOf(elements: InfoElement[]): InfoElement[] {
  let spare: number = LOOKED_AT.areas;
  return elements.slice(0, LOOKED_AT.elements).map((element) => {
    const areas = element.areas?.slice(0, Math.max(spare, 1));
    spare -= areas?.length ?? 0;
    return { ...element, areas };
  });
}

/** Those that Tocsin or the producer has words in. The readers of any other get the English text. */
function wordedLanguagesOf({ statement: { content }, topic }: Inquiry): Language[] {
  const elements = content.infoElements.slice(0, LOOKED_AT.elements);
  const offered = [
    ...[content.commonPayload.textMessage, content.followup?.earlierWording, content.headline].flatMap(
      languagesOf,
    ),
    ...elements.flatMap(({ payload }) => languagesOf(payload?.textMessage)),
    ...[...elements, ...(topic?.templates ?? [])].flatMap(({ language }) => languageOf(language ?? '') ?? []),
  ];
  return [...new Set([...languagesWithPack(), ...[...new Set(offered)].slice(0, LOOKED_AT.languages)])];
}

function warningOf(language: Language, text: string, sms: SmsRoom): string {
  const [kept, { segments }] = [sms.keptOf(text), sms];
  const lastWords = kept
    .slice(-QUOTED_LENGTH)
    .replace(/^\S*\s+/, '')
    .replaceAll('\n', ' ')
    .toWellFormed();
  const wide = firstOutsideGsm(withPlainPunctuation(text.slice(0, roomOf(segments, 'gsm')).toWellFormed()));
  const room = wide
    ? `${roomOf(segments, 'ucs2')} characters, or ${roomOf(segments, 'gsm')} if none is outside the GSM alphabet, as "${wide}" is`
    : `${roomOf(segments, 'gsm')} characters`;
  return (
    `SMS in ${englishNameOf(language)}: is cut after about ${kept.length} characters, at "${lastWords}". ` +
    `SMS_SEGMENTS=${segments} holds ${room}. Shorten the text, or say what to do first`
  );
}

/** Tells a producer where an SMS is cut for a reader whom all of the notification concerns. */
@Injectable()
export class SmsWarnings {
  private room?: SmsRoom;

  constructor(
    private readonly database: Database,
    private readonly preparer: AlertPreparer,
    private readonly readers: SmsReadersRepository,
    private readonly channels: Channels,
  ) {}

  /** The SMS channel builds on this module, so it registers itself. */
  measureWith(room: SmsRoom): void {
    this.room = room;
  }

  /** Without a provider no SMS is sent, so none is cut. */
  get isSetUp(): boolean {
    return this.channels.providersOf('SMS').length > 0;
  }

  forOriginal(statement: Statement & { topic: TopicWording }, audience: AudienceSpec): Promise<string[]> {
    return this.warnings({
      statement,
      audiences: [audience],
      session: this.database,
      topic: statement.topic,
    });
  }

  async forFollowup(statement: Statement, originIds: string[], session: Session): Promise<string[]> {
    if (!this.isSetUp) return [];
    return this.warnings({
      statement,
      audiences: await this.readers.audiencesOf(originIds, session),
      session,
    });
  }

  private async warnings(inquiry: Inquiry): Promise<string[]> {
    const { statement, session } = inquiry;
    const audiences = inquiry.audiences.filter(({ kind }) => kind === 'topic') as TopicAudienceSpec[];
    const phones = audiences.flatMap(({ addresses }) => addresses.filter(({ type }) => type === 'SMS'));
    const named = await this.languagesOfNamed(inquiry, audiences);
    const listed = [...new Set([...phones.map(({ language }) => language ?? DEFAULT_LANGUAGE), ...named])];
    const topicId = audiences.some(({ subscribers }) => subscribers) ? statement.topic?.id : undefined;
    const { room } = this;
    if (!room || (!topicId && listed.length === 0)) return [];

    const worded = wordedLanguagesOf(inquiry);
    const texts = await this.textsOf(inquiry, [...new Set([...(topicId ? worded : []), ...listed])]);
    const tooLong = texts.filter(({ text }) => !room.holds(text));
    const needsReaders = topicId && tooLong.some(({ language }) => !listed.includes(language));
    const subscribed = needsReaders ? await this.readers.languagesOf(topicId, session) : [];
    const read = subscribed?.map((reader) =>
      preferencesOf(reader).find((language) => worded.includes(language)),
    );
    const wanted = [...listed, ...(read ?? (this.isSetUp ? worded : []))];
    return tooLong
      .filter(({ language }) => wanted.includes(language))
      .map(({ language, text }) => warningOf(language, text, room));
  }

  private async languagesOfNamed(inquiry: Inquiry, audiences: TopicAudienceSpec[]): Promise<Language[]> {
    const [{ topic }, session] = [inquiry.statement, inquiry.session];
    const named: Language[] = [];
    for (const { to } of audiences) {
      if (!to || !topic) continue;
      const { languages, isCut } = await this.readers.languagesOfNamed(to, topic.id, session);
      named.push(...languages, ...(isCut && this.isSetUp ? wordedLanguagesOf(inquiry) : []));
    }
    return named;
  }

  private async textsOf(
    { statement, session, topic }: Inquiry,
    languages: Language[],
  ): Promise<{ language: Language; text: string }[]> {
    const content = { ...statement.content, infoElements: beginningOf(statement.content.infoElements) };
    const notification = { ...notificationOf(statement), content, id: orderedUuid(), createdAt: new Date() };
    const alert = await this.preparer.prepareWords(notification, session, topic);
    // The faults of a template are reported by the rendering that is sent.
    const renderer = new Renderer(alert.bulletin, () => undefined);
    return languages.map((language) => {
      const reader = { language, timeZone: DEFAULT_TIME_ZONE, features: [] };
      const elements = alert.allElementsIn(language);
      return { language, text: withoutInvisibles(renderer.text({ ...reader, channel: 'SMS', elements })) };
    });
  }
}
