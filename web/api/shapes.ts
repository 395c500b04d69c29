// The parts of the API's answers that the pages read.
import type { GeoJsonObject } from 'geojson';

export type Value = string | number | boolean;
export type Translations = Partial<Record<string, string>>;

export interface NamedValue {
  name: string;
  value: Value;
}

export interface Descriptor {
  name: string;
  type: string;
  required?: boolean;
  labels?: Translations;
  unit?: string;
  defaultValue?: Value;
  minimumValue?: Value;
  maximumValue?: Value;
  validValues?: Value[];
  valueLabels?: Record<string, Translations>;
}

export interface Topic {
  name: string;
  description?: string;
  titles?: Translations;
  parameterDescriptors: Descriptor[];
  featureDescriptors: Descriptor[];
}

export interface Capabilities {
  topicDescriptors: Topic[];
  geocodeTypeDescriptors: {
    type: string;
    description?: string;
    hasShapes: boolean;
    usableInAlerts: boolean;
  }[];
  channelTypeDescriptors: { type: AddressType; hasProvider: boolean }[];
}

export interface Area {
  name?: string;
  geocode?: { type: string; value: string };
  geometry?: GeoJsonObject;
}

export type AddressType = 'EMAIL' | 'SMS' | 'FAX' | 'WEBHOOK' | 'WEBPUSH' | 'GCM' | 'APNS';

export interface Address {
  type: AddressType;
  value: string;
  enabled?: boolean;
  confirmed?: boolean;
  disabledReason?: string;
  /** A new webhook's, in the answer to saving it. */
  secret?: string;
}

export interface Consumer {
  id: string;
  username: string;
  name?: string;
  groups?: string[];
  category: string;
  countryCode: string;
  languageCode: string;
  timeZone: string;
  addresses: Address[];
}

export interface Timing {
  quietHours?: { from: string; to: string };
  digest?: { period: 'hourly' | 'daily' | 'weekly'; at?: string; weekday?: number };
}

export interface Terms extends Timing {
  topic: string;
  channelTypes?: AddressType[];
  restrictions: { expression?: string; areas: Area[] };
  topicFeatures: NamedValue[];
}

export interface Subscription extends Terms {
  id: string;
  enabled: boolean;
  warnings?: string[];
}

export interface Banner {
  uuid: string;
  type: 'announcement' | 'maintenance' | 'warning';
  message: string;
  dismissible: boolean;
  activation_date: string | number;
  deactivation_date: string | number;
}

export interface Statement {
  topic: string;
  messageType: string;
  headline?: string | Translations;
  priority: string;
  drill?: boolean;
  sendAt?: string;
  expiresAt?: string;
  commonPayload: { textMessage?: string | Translations };
  infoElements: { parameters?: NamedValue[]; areas?: Area[] }[];
}

export type Outcome = 'reached' | 'waiting' | 'unreached';

/** A consumer, or an address that the producer listed. */
export interface Person {
  consumerId?: string;
  username?: string;
  name?: string;
  address?: Address;
  reason?: string;
  reasonCode?: string;
}

export interface Progress {
  done: boolean;
  matched: number;
  people: Record<Outcome | 'total', number>;
  states: Record<string, number>;
  error?: string;
}

interface Published extends Statement {
  id: string;
  producerId: string;
  createdAt: string;
  followup?: { kind: 'update' | 'cancel'; of: string[]; reason?: 'ended' | 'mistake' };
}

export interface Alert extends Published {
  progress: Progress;
  sentBy?: { id: string; name: string };
  warnings?: string[];
}

export interface Delivery extends Published {
  notificationId: string;
  address?: Address;
  state: string;
  attempts: number;
  error?: string;
  nextAttemptAt?: string;
}

export interface Message {
  subject: string;
  text: string;
  html?: string;
}
