import { NamedValueInput } from '../capabilities/topic.dto';
import { AreaInput } from '../geocodes/geocode.dto';
import { Ignores } from '../platform/input/field-registry';
import {
  Choice,
  Dictionary,
  Flag,
  Moment,
  Nested,
  Prose,
  Text,
  TextByLanguage,
} from '../platform/input/fields';
import { EXAMPLE_TOPIC, Identifier, TopicName, Warnings } from '../platform/input/standard-fields';
import { LIMITS } from '../platform/limits';
import { PRIORITIES, type Priority } from '../platform/queue/workload';
import type { JsonObject } from '../platform/text/json';

const MOST_REFERENCES = 1000;

export class ResourceInput {
  @Text('What to call it.', { example: 'map.png', aliases: ['name'] })
  filename!: string;

  @Text('Its media type.', {
    example: 'image/png',
    aliases: ['mimeType'],
    pattern: [
      /^[\w.+-]+\/[\w.+-]+( *; *[\w-]+=("[\w .+-]*"|[\w.+-]+))* *;?$/,
      'be a media type such as image/png',
    ],
  })
  mediaType!: string;

  @Text('An http(s) link. It is never fetched.', {
    optional: true,
    example: 'https://example.org/map.png',
    maxLength: 4096,
  })
  url?: string;

  @Prose('Its bytes in base64, to be attached. A resource needs this, a url or both.', {
    optional: true,
    maxLength: LIMITS.largeBodyBytes,
    example: '',
  })
  content?: string;
}

export class InfoElementInput {
  @Nested("Values of the topic's parameters.", NamedValueInput, { optional: true, list: LIMITS.descriptors })
  parameters?: NamedValueInput[];

  @Nested('Where it applies.', AreaInput, { optional: true, list: LIMITS.notificationAreas })
  areas?: AreaInput[];

  @Nested('Links and attachments.', ResourceInput, { optional: true, list: LIMITS.resources })
  resources?: ResourceInput[];

  @Dictionary('Your own data. `textMessage` in it is shown with this element.', {
    optional: true,
    example: {},
  })
  payload?: JsonObject;

  @Text('Marks it as one of several translations, of which each person is shown one.', {
    optional: true,
    example: 'en',
    pattern: [/^[a-z]{2,3}(-[a-z\d]{1,8})*$/i, 'be a language tag such as es or en-GB'],
  })
  language?: string;
}

@Ignores('id', 'createdAt', 'progress', 'warnings', 'followup')
export class NotificationInput {
  @TopicName("The topic's name.")
  topic!: string;

  @Text(
    "The kind of message within the topic; the topic's title by default. Of texts by language, filters see the English one, or else the first.",
    {
      optional: true,
      byLanguage: true,
      example: 'Storm Alert',
    },
  )
  messageType?: string | object;

  @TextByLanguage('What people read in place of the message type: a text, or texts by language.', {
    optional: true,
    example: { en: 'Storm tonight', fr: 'Tempête cette nuit' },
  })
  headline?: unknown;

  @Text('If given, it must be the producer that sends.', { optional: true })
  producerId?: string;

  @Text('Ids of earlier notifications that this one relates to.', {
    optional: true,
    list: MOST_REFERENCES,
    example: [],
  })
  referenceIds?: string[];

  @Text('One more of `referenceIds`.', { optional: true, example: '0' })
  referenceId?: string;

  @Dictionary('Your own data. `textMessage`, a text or texts by language, leads every message.', {
    optional: true,
    example: { textMessage: 'Strong gusts are expected tonight.' },
  })
  commonPayload?: JsonObject;

  @Choice('Urgent work overtakes the rest; `normal` by default.', PRIORITIES, {
    optional: true,
    example: 'normal',
  })
  priority?: Priority;

  @Flag('An exercise. It is marked as one in every message, and is never posted in public.', {
    optional: true,
    example: false,
  })
  drill?: boolean;

  @Moment('When to find the audience and send; at once by default.', { optional: true })
  sendAt?: Date;

  @Moment('What is still unsent at this time is dropped.', { optional: true })
  expiresAt?: Date;

  @Nested('What happened, and where.', InfoElementInput, { optional: true, list: LIMITS.infoElements })
  infoElements?: InfoElementInput[];
}

/** Swagger would otherwise fill in every optional field, and that example would be refused. */
export const NOTIFICATION_EXAMPLE = {
  topic: EXAMPLE_TOPIC,
  messageType: 'Storm Alert',
  commonPayload: { textMessage: 'Strong gusts are expected tonight.' },
  infoElements: [
    { parameters: [{ name: 'windSpeed', value: 85 }], areas: [{ geocode: { type: 'ISO2', value: 'ES' } }] },
  ],
};

export class AcceptedView {
  @Identifier("The producer notification's id.")
  id!: string;

  @Warnings()
  warnings!: string[];
}
