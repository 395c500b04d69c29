import { TokenView } from '../../auth/token.dto';
import { Flag, Moment, Text } from '../../platform/input/fields';
import { Identifier } from '../../platform/input/standard-fields';
import { EMAIL, NAME } from '../operator.dto';

export class SignInWaysView {
  @Flag('Whether a link can be mailed.')
  mail!: boolean;

  @Flag('Whether single sign-on is set up.')
  singleSignOn!: boolean;
}

export class OperatorLinkRequest {
  @Text("The operator's e-mail address.", EMAIL)
  email!: string;
}

export class OperatorLinkView {
  @Text('Opens the console, once.', { example: 'https://alerts.example.org/console/#sign-in=…' })
  url!: string;

  @Moment('When it stops working.')
  expiresAt!: Date;
}

class SessionInput {
  @Text('Names the session in the list of sessions.', { optional: true, example: 'Firefox, Android' })
  device?: string;
}

export class OperatorSignInInput extends SessionInput {
  @Text('What follows `=` in the link.', { example: '…' })
  token!: string;
}

export class FirstAdminInput extends OperatorSignInInput {
  @Text('Where their sign-in links go.', EMAIL)
  email!: string;

  @Text('Shown beside what they do.', NAME)
  name!: string;

  @Text('The language of the mails that they get.', { optional: true, example: 'en' })
  languageCode?: string;
}

const ATTEMPT = { maxLength: 1000, example: '…' };

export class SsoStartView {
  @Text("The identity provider's page, to send the browser to.", { example: 'https://id.example.org/auth?…' })
  url!: string;

  @Text('The browser keeps this until it is back.', ATTEMPT)
  attempt!: string;
}

export class SsoFinishInput extends SessionInput {
  @Text('What this browser was given when it began.', ATTEMPT)
  attempt!: string;

  @Text('The query string with which the identity provider sent the browser back.', {
    maxLength: 8000,
    example: '?code=…&state=…',
  })
  query!: string;
}

export class OperatorSessionView extends TokenView {
  @Identifier('Who has signed in.')
  operatorId!: string;

  @Text("The operator's bearer token. It is shown only this once.", { example: 'tocsinop_…' })
  token!: string;
}
