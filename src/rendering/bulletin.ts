import type { ChannelType, INBOX } from '../channel-types/channel-types';
import { Geocode } from '../matching/codes';
import { Box } from '../matching/geometry/box';
import { MatchedElement } from '../matching/matcher';
import { Descriptor, NamedValue } from '../matching/parameters';
import { Priority } from '../platform/queue/workload';
import { JsonObject } from '../platform/text/json';
import type { Locality } from '../towns/locality';
import { Language, Translations } from './languages';

export interface Resource {
  filename: string;
  mediaType: string;
  /** Linked, and never fetched. */
  url?: string;
  /** Base64; attached. */
  content?: string;
}

/** A topic's own wording. Without `language` or `channel` it serves all of them. */
export interface TopicTemplate {
  language?: Language;
  channel?: string;
  subject?: string;
  text?: string;
  html?: string;
}

export interface TopicWording {
  name: string;
  description: string | null;
  titles: Translations;
  parameters: Descriptor[];
  features: Descriptor[];
  templates: TopicTemplate[];
}

export interface BulletinArea {
  name?: string;
  geocode?: Geocode;
  /** Set if the code names a whole country. */
  country?: string;
  box?: Box;
  /** For a drawn area without a name. Only the few that a message shows are looked up. */
  locality?: () => Locality | undefined;
}

export interface BulletinElement {
  parameters: NamedValue[];
  areas: BulletinArea[];
  resources: Resource[];
  payload: JsonObject;
  /** As the producer tagged it. */
  language?: string;
}

export const FOLLOWUP_KINDS = ['update', 'cancel'] as const;

export const ENDING_REASONS = ['ended', 'mistake'] as const;

/** How a warning ends for a person. `uncovered` is where the issuer only leaves them out. */
export type EndReason = 'ended' | 'withdrawn' | 'replaced' | 'uncovered';

/** What a follow-up of an agency's warning means for one reader. */
export interface News {
  change: 'new' | 'changed' | 'ended';
  reason?: EndReason;
  /** The titles of what no longer holds for them. */
  over?: string[];
  /** It holds for less of their area than before. */
  isNarrowed?: boolean;
}

export interface Followup {
  kind: (typeof FOLLOWUP_KINDS)[number];
  /** Why a cancellation was made: the danger is over, or there never was one. */
  reason?: (typeof ENDING_REASONS)[number];
  /** Its info elements are its own, and not those of what it follows. */
  restates: boolean;
  /** The `textMessage` of what it follows, for those who get only the follow-up. */
  earlierWording?: unknown;
  /** The remarks between that and this one, oldest first, since this one stops what is unsent of them. */
  earlierRemarks?: unknown[];
  /** Only as it is rendered for one reader. */
  news?: News;
}

/** Why a message is no real alert. A test goes only to the operator who wrote it. */
export type Mark = 'drill' | 'test';

/** A notification, as much of it as messages are made from. */
export interface Bulletin {
  id: string;
  topic: TopicWording;
  producerId: string;
  /** The name that recipients know this installation by. */
  sender: string;
  /** ORGANISATION_NAME. */
  organisation?: string;
  messageType: string;
  /** Shown in place of the message type: a text, or texts by language. */
  headline?: string | Translations;
  mark?: Mark;
  priority: Priority;
  issuedAt: Date;
  expiresAt: Date | null;
  commonPayload: JsonObject;
  elements: BulletinElement[];
  followup?: Followup;
}

/** All that may make two people's messages differ. Those with equal variants share one rendering. */
export interface Variant {
  channel: ChannelType | typeof INBOX;
  language: Language;
  timeZone: string;
  elements: MatchedElement[];
  features: NamedValue[];
  news?: News;
  /** These two are given where the reader's are not the notification's. */
  priority?: Priority;
  expiresAt?: string;
}

/** Points into the notification, so that many variants do not each store the bytes. */
export interface AttachmentReference {
  element: number;
  resource: number;
  filename: string;
  mediaType: string;
}

/** Holds nothing personal. A channel adds the recipient's own link when it sends. */
export interface MessageContent {
  subject: string;
  /** Only where it is not the message type. */
  heading?: string;
  /** The organisation whose name has been added to the words. */
  signer?: string;
  /** The words already carry it. */
  mark?: Mark;
  text: string;
  html?: string;
  attachments: AttachmentReference[];
  /** For whoever composed the message, to find again when it is read or sent. */
  data?: JsonObject;
}
