import { CreatedAt, Identifier } from '../platform/input/standard-fields';
import { Moment, Text } from '../platform/input/fields';
import { brokerTimestamp } from '../platform/time/timestamps';
import type { TokenEntity } from './token.entity';

export class TokenInput {
  @Text('What the token is for.', { optional: true, example: 'Farm portal' })
  name?: string;
}

export class TokenView extends TokenInput {
  @Identifier('Names the token when it is revoked.')
  id!: string;

  @CreatedAt()
  createdAt!: string;

  @Moment('When it stops working. Only a token from signing in has an end.', { optional: true })
  expiresAt?: Date;
}

export class IssuedTokenView extends TokenView {
  @Text('The bearer token. It is shown only this once.', { example: 'tocsin_…' })
  token!: string;

  @Text("A consumer's second token, which only reads their feed.", { optional: true, example: 'tocsin_…' })
  feedToken?: string;
}

export function tokenViewOf({
  id,
  name,
  createdAt,
  expiresAt,
}: Pick<TokenEntity, 'id' | 'name' | 'createdAt' | 'expiresAt'>): TokenView {
  return {
    id,
    name: name ?? undefined,
    createdAt: brokerTimestamp(createdAt),
    expiresAt: expiresAt ?? undefined,
  };
}
