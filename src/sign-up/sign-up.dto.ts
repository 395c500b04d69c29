import { TopicView } from '../capabilities/topic.dto';
import { Flag, Nested, Text } from '../platform/input/fields';
import { EXAMPLE_TOPIC } from '../platform/input/standard-fields';
import { SubscriptionInput } from '../subscriptions/subscription.dto';
import { ContactInput } from './contacts';
import { SIGN_UP_LIMITS } from './limits';

const MOST_COUNTRIES = 300;

export class SignUpInput extends ContactInput {
  @Text("The person's name. No message to the unconfirmed address holds it.", { optional: true })
  name?: string;

  @Text('The language of their messages; DEFAULT_LANGUAGE by default.', { optional: true, example: 'es' })
  languageCode?: string;

  @Text('Their country. By default that of the phone, or DEFAULT_COUNTRY.', { optional: true })
  countryCode?: string;

  @Text('Their time zone; DEFAULT_TIME_ZONE by default.', { optional: true, example: 'Europe/Madrid' })
  timeZone?: string;

  @Nested('What they want, of topics that have `signUp`.', SubscriptionInput, {
    list: SIGN_UP_LIMITS.subscriptions,
    example: [{ topic: EXAMPLE_TOPIC }],
  })
  subscriptions!: SubscriptionInput[];
}

export class OfferView {
  @Text('ORGANISATION_NAME.', { optional: true, example: 'Valley Council' })
  organisation?: string;

  @Text('DEFAULT_COUNTRY.', { optional: true, example: 'ES' })
  country?: string;

  @Text('The countries whose mobile numbers may sign up and sign in.', {
    list: MOST_COUNTRIES,
    example: ['ES'],
  })
  smsCountries!: string[];

  @Nested('The topics that are open to sign-up.', TopicView, { list: Number.MAX_SAFE_INTEGER })
  topics!: TopicView[];
}

export class OriginView {
  @Flag('If so, their own token adds only open topics, and no webhook or fax.', { example: true })
  signedUp!: boolean;
}
