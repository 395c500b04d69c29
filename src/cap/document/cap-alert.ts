import type { Position } from 'geojson';

export const CAP_1_2 = 'urn:oasis:names:tc:emergency:cap:1.2';
export const CAP_NAMESPACES = ['urn:oasis:names:tc:emergency:cap:1.1', CAP_1_2];
export const CAP_MEDIA_TYPE = 'application/cap+xml';

export const VOCABULARY = {
  status: ['Actual', 'Exercise', 'System', 'Test', 'Draft'],
  msgType: ['Alert', 'Update', 'Cancel', 'Ack', 'Error'],
  scope: ['Public', 'Restricted', 'Private'],
  category: [
    'Geo',
    'Met',
    'Safety',
    'Security',
    'Rescue',
    'Fire',
    'Health',
    'Env',
    'Transport',
    'Infra',
    'CBRNE',
    'Other',
  ],
  responseType: [
    'Shelter',
    'Evacuate',
    'Prepare',
    'Execute',
    'Avoid',
    'Monitor',
    'Assess',
    'AllClear',
    'None',
  ],
  urgency: ['Unknown', 'Past', 'Future', 'Expected', 'Immediate'],
  severity: ['Unknown', 'Minor', 'Moderate', 'Severe', 'Extreme'],
  certainty: ['Unknown', 'Unlikely', 'Possible', 'Likely', 'Observed'],
} as const;

export type Vocabulary = keyof typeof VOCABULARY;
export type Term<V extends Vocabulary> = (typeof VOCABULARY)[V][number];

export function termOf<V extends Vocabulary>(vocabulary: V, text: string): Term<V> | undefined {
  const terms: readonly Term<V>[] = VOCABULARY[vocabulary];
  return terms.find((term) => term.toLowerCase() === text.toLowerCase());
}

export const LANGUAGE_TAG = /^[a-z]{2,3}(-[a-z\d]{1,8}){0,8}$/i;

/** CAP forbids fractions and `Z`, and writes UTC as -00:00. Its years have four digits. */
export function capTime(date: Date): string {
  const within = new Date(Math.min(date.getTime(), Date.UTC(9999, 11, 31, 23, 59, 59)));
  return `${within.toISOString().slice(0, 19)}-00:00`;
}

export interface CapPair {
  valueName: string;
  value: string;
}

export interface CapCircle {
  /** Longitude first, as everywhere but in CAP's own text. */
  centre: Position;
  radiusKm: number;
}

export interface CapArea {
  areaDesc: string;
  /** Closed rings, longitude first. */
  polygons: Position[][];
  circles: CapCircle[];
  geocodes: CapPair[];
  altitude?: string;
  ceiling?: string;
}

export interface CapResource {
  resourceDesc: string;
  mimeType: string;
  size?: string;
  uri?: string;
  derefUri?: string;
  digest?: string;
}

export interface CapInfo {
  language: string;
  categories: Term<'category'>[];
  event: string;
  responseTypes: Term<'responseType'>[];
  urgency: Term<'urgency'>;
  severity: Term<'severity'>;
  certainty: Term<'certainty'>;
  audience?: string;
  eventCodes: CapPair[];
  effective?: string;
  onset?: string;
  expires?: string;
  senderName?: string;
  headline?: string;
  description?: string;
  instruction?: string;
  web?: string;
  contact?: string;
  parameters: CapPair[];
  resources: CapResource[];
  areas: CapArea[];
}

export interface CapReference {
  sender: string;
  identifier: string;
  /** Absent where an issuer names the identifier alone. */
  sent?: string;
}

export type Identity = Required<CapReference>;

/** An alert that holds only what CAP 1.2 allows. Times are in its form. */
export interface CapAlert extends Required<CapReference> {
  status: Term<'status'>;
  msgType: Term<'msgType'>;
  source?: string;
  scope: Term<'scope'>;
  restriction?: string;
  addresses?: string;
  codes: string[];
  note?: string;
  references: CapReference[];
  incidents?: string;
  infos: CapInfo[];
}
