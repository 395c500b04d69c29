import { OPERATOR_ROLES, type OperatorRole } from '../auth/operator.entity';
import { Choice, Flag, Moment, Text } from '../platform/input/fields';
import { CreatedAt, Identifier, TopicName } from '../platform/input/standard-fields';

const MOST_TOPICS = 1000;
export const EMAIL = { example: 'duty@example.org', maxLength: 254 };
export const NAME = { example: 'Duty officer' };
const ROLE = 'A viewer reads. A sender also sends on their topics. An admin may do all.';

class OperatorOptions {
  @TopicName('The topics on which a sender may send; none by default. `["*"]` is all.', {
    optional: true,
    list: MOST_TOPICS,
  })
  topics?: string[];

  @Text('The language of the mails that they get.', { optional: true, example: 'en' })
  languageCode?: string;
}

export class OperatorChanges extends OperatorOptions {
  @Text('Where their sign-in links go.', { ...EMAIL, optional: true })
  email?: string;

  @Text('Shown beside what they do.', { ...NAME, optional: true })
  name?: string;

  @Choice(ROLE, OPERATOR_ROLES, { optional: true })
  role?: OperatorRole;
}

class OperatorFields extends OperatorOptions {
  @Text('Where their sign-in links go.', EMAIL)
  email!: string;

  @Text('Shown beside what they do.', NAME)
  name!: string;

  @Choice(ROLE, OPERATOR_ROLES)
  role!: OperatorRole;
}

export class OperatorInput extends OperatorFields {
  @Flag('Whether to mail them an invitation; false by default.', { optional: true })
  invite?: boolean;
}

export class OperatorView extends OperatorFields {
  @Identifier('Names the operator.')
  id!: string;

  @Moment('When they last signed in.', { optional: true })
  signedInAt?: Date;

  @CreatedAt()
  createdAt!: string;
}

export class MeView {
  @Identifier('Absent for the admin token, as `name` and `email` are.', { optional: true })
  id?: string;

  @Text('Shown beside what they do.', { ...NAME, optional: true })
  name?: string;

  @Text('Their e-mail address.', { ...EMAIL, optional: true })
  email?: string;

  @Choice(ROLE, OPERATOR_ROLES)
  role!: OperatorRole;

  @TopicName('The topics on which the caller may send. `["*"]` is all.', { list: MOST_TOPICS })
  topics!: string[];

  @Identifier('The session or token of this request.', { optional: true })
  tokenId?: string;
}
