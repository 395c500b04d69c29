import { CHANNEL_TYPES } from '../channel-types/channel-types';
import { PARAMETER_TYPES } from '../matching/parameters';
import { Ignores } from '../platform/input/field-registry';
import { Choice, Dictionary, Flag, Nested, Prose, Scalar, Text, Whole } from '../platform/input/fields';
import { Identifier, TopicName } from '../platform/input/standard-fields';
import { LIMITS } from '../platform/limits';

const MOST_VALID_VALUES = 1000;

export class NamedValueInput {
  @Text('The name that the topic declares.', { example: 'windSpeed' })
  name!: string;

  @Scalar('A value of the declared type.', { example: 20 })
  value: unknown;
}

export class DescriptorInput {
  @Text('The name that values and expressions use.', {
    example: 'temperature',
    pattern: [/^[A-Za-z_]\w*$/, 'be letters, digits and _, and not begin with a digit'],
  })
  name!: string;

  @Text(`One of ${PARAMETER_TYPES.join(', ')}, with or without its Java package.`, { example: 'Double' })
  type!: string;

  @Flag('Whether it must be given. A default value counts as given.', { optional: true, example: false })
  required?: boolean;

  @Prose('What it means.', { optional: true, example: 'Air temperature at two metres' })
  description?: string;

  @Dictionary('What messages call it, by language.', {
    optional: true,
    example: { en: 'Temperature', es: 'Temperatura' },
  })
  labels?: object;

  @Text('The unit of its values.', { optional: true, example: '°C', maxLength: 40 })
  unit?: string;

  @Scalar('Stands in for a missing value.', { optional: true, example: 0 })
  defaultValue?: unknown;

  @Scalar('The least value, for numbers and dates.', { optional: true, example: -60 })
  minimumValue?: unknown;

  @Scalar('The greatest value, for numbers and dates.', { optional: true, example: 60 })
  maximumValue?: unknown;

  @Scalar('The only values allowed. A CodeList needs them, lowest first.', {
    optional: true,
    list: MOST_VALID_VALUES,
    example: [],
  })
  validValues?: unknown[];

  @Dictionary('What messages call its values, by value and then by language.', {
    optional: true,
    example: { 0: { en: 'Freezing point', es: 'Punto de congelación' } },
  })
  valueLabels?: object;
}

const LIQUID = { optional: true, maxLength: LIMITS.templateLength };

export class TemplateInput {
  @Text('The language it serves; all by default.', {
    optional: true,
    example: 'en',
    aliases: ['languageCode'],
  })
  language?: string;

  @Choice('The channel it serves; all by default.', [...CHANNEL_TYPES, 'INBOX'], {
    optional: true,
    example: 'EMAIL',
    aliases: ['channelType'],
  })
  channel?: string;

  @Prose('A Liquid template for the subject.', { ...LIQUID, example: 'Frost: {{ values.temperature }} °C' })
  subject?: string;

  @Prose('A Liquid template for the plain text.', { ...LIQUID, example: '{{ message }}' })
  text?: string;

  @Prose('A Liquid template for HTML. Every output is escaped.', {
    ...LIQUID,
    example: '<p>{{ message }}</p>',
  })
  html?: string;
}

@Ignores('id', 'producerId')
export class TopicInput {
  @TopicName('A URL, which need not lead anywhere.', { example: 'https://example.org/topic/frost' })
  name!: string;

  @Prose('What the topic is about.', { optional: true, example: 'Night frost warnings' })
  description?: string;

  @Dictionary('What messages call it, by language.', {
    optional: true,
    example: { en: 'Frost', es: 'Helada' },
  })
  titles?: object;

  @Nested('What notifications may state.', DescriptorInput, {
    optional: true,
    list: LIMITS.descriptors,
    aliases: ['parameters'],
  })
  parameterDescriptors?: DescriptorInput[];

  @Nested('What subscribers may choose.', DescriptorInput, {
    optional: true,
    list: LIMITS.descriptors,
    aliases: ['features'],
  })
  featureDescriptors?: DescriptorInput[];

  @Nested('Its own wording. The closest template to a language and channel is used.', TemplateInput, {
    optional: true,
    list: 50,
  })
  templates?: TemplateInput[];

  @Text(
    'For this long, such as `30m`, a person is not sent the same alert again unless its priority rises.',
    {
      optional: true,
      // Swagger would otherwise fill it in, and a second trial of an alert would go to nobody.
      example: null,
    },
  )
  repeatAfter?: string;

  @Whole("An operator's alert to more people than this waits until a second operator approves it.", {
    optional: true,
    max: 1_000_000_000,
    example: null,
  })
  approvalAbove?: number;

  @Flag('Whether anyone may sign up for it on the front page.', { optional: true, example: false })
  signUp?: boolean;
}

export class TopicView extends TopicInput {
  @Identifier('Names the topic in paths, as its URL-encoded name also does.')
  id!: string;

  @Text('The producer that registered it.', { optional: true, example: 'weather-station' })
  producerId?: string;
}
