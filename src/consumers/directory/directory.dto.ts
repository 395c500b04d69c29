import { Nested, Prose, Text, Whole } from '../../platform/input/fields';
import { LIMITS } from '../../platform/limits';
import { ConsumerAddress } from '../consumer.dto';

const optional = true;

export class GroupView {
  @Text('As most of its members spell it.', { example: 'Citrus' })
  name!: string;

  @Whole('How many members it has.', { example: 120 })
  people!: number;
}

export class PersonDefaults {
  @Text('ISO 3166-1. DEFAULT_COUNTRY by default.', { optional, example: 'ES' })
  countryCode?: string;

  @Text('The language of messages. DEFAULT_LANGUAGE by default.', { optional, example: 'es' })
  languageCode?: string;

  @Text('An IANA time zone. DEFAULT_TIME_ZONE by default.', { optional, example: 'Europe/Madrid' })
  timeZone?: string;
}

export class NewPerson extends PersonDefaults {
  @Prose("The person's name.", { optional, maxLength: LIMITS.nameLength, example: 'Ana Example' })
  name?: string;

  @Nested('At least one, of any kind. The first becomes their username.', ConsumerAddress, {
    list: LIMITS.consumerAddresses,
  })
  addresses!: ConsumerAddress[];

  @Text('Their groups.', { optional, list: LIMITS.consumerGroups, example: ['Citrus'] })
  groups?: string[];
}
