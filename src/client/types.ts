/** One text, or texts by language code. */
export type Wording = string | Record<string, string>;

export interface Payload {
  /** The producer's own wording, which leads the message. */
  textMessage?: Wording;
  [key: string]: unknown;
}

/** An area needs a code, a geometry or both. */
export interface Area {
  name?: string;
  geocode?: { type: string; value: string };
  /** Any GeoJSON geometry in WGS 84, bare or in a Feature or FeatureCollection. Or WKT, or EWKT with its SRID. */
  geometry?: object | string;
}

export interface Resource {
  filename: string;
  mediaType: string;
  /** It is linked, and never fetched. */
  url?: string;
  /** Bytes in base64, to be attached. */
  content?: string;
}

export interface InfoElement {
  parameters?: { name: string; value: string | number | boolean }[];
  areas?: Area[];
  resources?: Resource[];
  payload?: Payload;
  /** Marks it as one of several translations. */
  language?: string;
}

export interface Notification {
  topic: string;
  /** The topic's title by default. */
  messageType?: string;
  /** What people read in place of the message type. */
  headline?: Wording;
  referenceIds?: string[];
  commonPayload?: Payload;
  priority?: 'low' | 'normal' | 'urgent';
  /** An exercise: marked as one in every message, and never posted in public. */
  drill?: boolean;
  sendAt?: Date | string;
  expiresAt?: Date | string;
  infoElements?: InfoElement[];
}

/** People who are told all of it, whatever their filters and areas, unless they left the topic. */
export interface Recipients {
  /** Case does not matter. */
  groups?: string[];
  /** Their ids. */
  consumers?: string[];
  everyone?: boolean;
}

export interface NotifyRequest {
  notification: Notification;
  /** This needs the scope `direct`. */
  to?: Recipients;
  /** True by default, unless `to` is given. */
  includeSubscribers?: boolean;
  /** These need the scope `direct`. */
  addresses?: { type: 'EMAIL' | 'SMS' | 'FAX'; value: string; languageCode?: string }[];
}

export interface Followup {
  message: Wording;
  /** `update` by default. */
  kind?: 'update' | 'cancel';
  /** Makes a cancellation read as an all-clear (`ended`) or as a retraction (`mistake`). */
  reason?: 'ended' | 'mistake';
}

export interface Accepted {
  id: string;
  /** Only with an operator's token: nothing has been sent, and `id` is that of the approval. */
  awaitsApproval?: boolean;
  warnings: string[];
}

export interface Audience {
  /** Consumers whose subscription matches, or who are named. */
  matched: number;
  /** Those of them who have no working address. */
  unreachable: number;
  /** Deliveries that would be made, by channel. */
  channels: Record<string, number>;
  warnings: string[];
}

export type DeliveryState =
  | 'held'
  | 'queued'
  | 'sending'
  | 'previewed'
  | 'sent'
  | 'delivered'
  | 'failed'
  | 'expired'
  | 'cancelled'
  | 'suppressed';

/** A person is a consumer or a listed address. A later update that they got in its place counts too. */
export interface People {
  total: number;
  /** A message was sent or delivered to them. */
  reached: number;
  /** None was yet, and one still may be. */
  waiting: number;
  /** All others, also those with no working address and those whose message was only previewed. */
  unreached: number;
}

export interface Progress {
  /** Everyone has been found, and no delivery is held, queued or sending. */
  done: boolean;
  matched: number;
  people: People;
  /** People who were not sent it, because it repeats one of these notifications to them. They are not among `people`. */
  heldBack?: { people: number; repeatOf: string[] };
  states: Partial<Record<DeliveryState, number>>;
  /** Why finding the audience last failed. It is tried until it succeeds. */
  error?: string;
}
