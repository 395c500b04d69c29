import { TokenView } from '../../auth/token.dto';
import { Moment, Text } from '../../platform/input/fields';
import { Identifier } from '../../platform/input/standard-fields';

export class LinkView {
  @Text("Opens the recipient's page, once.", { example: 'https://alerts.example.org/me/#sign-in=…' })
  url!: string;

  @Moment('When it stops working.')
  expiresAt!: Date;
}

export class SignInInput {
  @Text('What follows `#sign-in=` in the link.', { example: '…' })
  token!: string;
}

export class SessionView extends TokenView {
  @Identifier('Who has signed in.')
  consumerId!: string;

  @Text("The consumer's bearer token. It is shown only this once.", { example: 'tocsin_…' })
  token!: string;
}
