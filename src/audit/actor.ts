import { type Caller, operatorOf } from '../auth/caller';
import { PRODUCER_ID } from '../auth/producer.entity';

export const ACTOR_TYPES = [
  'operator',
  'admin-token',
  'producer',
  'source',
  'service',
  'consumer',
  'trusted-network',
  'system',
] as const;

/** Who did something. Only an operator's or a source's name is stored, so that it outlives them. */
export interface Actor {
  type: (typeof ACTOR_TYPES)[number];
  id?: string;
  name?: string;
}

export function operatorActor({ id, name }: { id: string; name: string }): Actor {
  return { type: 'operator', id, name };
}

export function actorOf(caller: Caller): Actor {
  const operator = operatorOf(caller);
  if (operator) return operatorActor(operator);
  if (caller.role === 'admin') return { type: 'admin-token' };
  if (caller.role === 'producer') return { type: 'producer', id: caller.producer.id };
  if (caller.role === 'service') return { type: 'service', id: caller.tokenId };
  if (caller.role === 'trusted') return { type: 'trusted-network' };
  return { type: 'consumer', id: 'consumerId' in caller ? caller.consumerId : undefined };
}

/** Undefined for Tocsin's own mails, such as sign-in links. They go under ids that no producer can have. */
export function producerActor(id: string): Actor | undefined {
  return PRODUCER_ID[0].test(id) ? { type: 'producer', id } : undefined;
}
