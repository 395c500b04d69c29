import { createParamDecorator, ExecutionContext } from '@nestjs/common';
import { invalid, Problem } from '../platform/errors/problem';
import type { Operator, OperatorRole } from './operator.entity';
import { PRODUCER_ID, ProducerEntity, Scope } from './producer.entity';

export type Caller =
  /** The admin token. */
  | { role: 'admin' }
  | { role: OperatorRole; operator: Operator; tokenId: string }
  | { role: 'service'; tokenId: string }
  /** `feed` is a consumer's feed token, which opens nothing but the feed. */
  | { role: 'consumer' | 'feed'; consumerId: string; tokenId: string }
  | { role: 'producer'; producer: ProducerEntity }
  /** Has no credentials, and calls from TRUSTED_NETWORKS. */
  | { role: 'trusted' }
  | ({ role: 'ticket' } & StreamGrant);

/** The right to follow one inbox. It ends with the token that it was got with, if that can be revoked. */
export interface StreamGrant {
  username: string;
  tokenId?: string;
}

export const CurrentCaller = createParamDecorator(
  (_: unknown, context: ExecutionContext): Caller =>
    context.switchToHttp().getRequest<{ user: Caller }>().user,
);

/** Undefined for any other caller, the admin token too. */
export function operatorOf(caller: Caller): Operator | undefined {
  return 'operator' in caller ? caller.operator : undefined;
}

/** The producer as which operators send. */
export const OPERATORS_PRODUCER = 'admin';
const SENDERS_SCOPES: Scope[] = ['notify', 'direct'];

/** Scopes limit producers and senders. Other callers are limited by their role alone. */
export function assertScope(caller: Caller, scope: Scope): void {
  if (caller.role === 'sender' && !SENDERS_SCOPES.includes(scope))
    throw new Problem('forbidden', `This needs the scope "${scope}", which a sender does not have.`);
  if (caller.role === 'producer' && !caller.producer.scopes.includes(scope)) {
    throw new Problem('forbidden', `This needs the scope "${scope}", which the producer does not have.`);
  }
}

/** A producer speaks for itself. An admin may speak as any, and other callers go by their role. */
export function producerIdOf(caller: Caller, named?: string): string {
  if (caller.role === 'producer') return caller.producer.id;
  if (caller.role === 'sender' || caller.role === 'viewer') {
    if ((named ?? OPERATORS_PRODUCER) === OPERATORS_PRODUCER) return OPERATORS_PRODUCER;
    throw new Problem('forbidden', `This operator speaks only as the producer "${OPERATORS_PRODUCER}".`);
  }
  const [pattern, expectation] = PRODUCER_ID;
  if (named !== undefined && !pattern.test(named)) throw invalid('producerId', `must ${expectation}`);
  return named ?? (caller.role === 'trusted' ? 'service' : caller.role);
}
