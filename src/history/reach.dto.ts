import { AddressInput } from '../delivery/addresses';
import { PageQuery } from '../platform/http/answers';
import { Choice, Flag, Nested, Prose, Text, Whole } from '../platform/input/fields';
import { FILTER_LIST, Identifier } from '../platform/input/standard-fields';

export const OUTCOMES = ['reached', 'waiting', 'unreached'] as const;
export type Outcome = (typeof OUTCOMES)[number];

export const REASON_CODES = [
  'no-address',
  'address-disabled',
  'address-unconfirmed',
  'failed',
  'expired',
  'suppressed',
  'cancelled',
  'previewed',
  'deleted',
] as const;

export class PeopleCountView {
  @Whole('Consumers and listed addresses that it is for.', { example: 120 })
  total!: number;

  @Whole('A provider took it for them, or a later update in its place.', { example: 117 })
  reached!: number;

  @Whole('Not reached yet, but they still may be.', { example: 1 })
  waiting!: number;

  @Whole('All others, including those with no working address and those only previewed.', { example: 2 })
  unreached!: number;
}

export class PeopleQuery extends PageQuery {
  @Choice('Only people with any of these outcomes.', OUTCOMES, FILTER_LIST)
  outcome?: Outcome[];
}

export class PersonView {
  @Identifier('Absent for a listed address.', { optional: true })
  consumerId?: string;

  @Text('Absent for a listed address.', { optional: true, example: 'grower@example.org' })
  username?: string;

  @Text("The consumer's name, if they have one.", { optional: true, example: 'A. Grower' })
  name?: string;

  @Nested('Only for a listed address.', AddressInput, { optional: true })
  address?: AddressInput;

  @Choice('Whether it has reached them.', OUTCOMES, { example: 'unreached' })
  outcome!: Outcome;

  @Prose('Why it has not, in words.', { optional: true, example: 'Their EMAIL address is disabled.' })
  reason?: string;

  @Choice('Why it has not, for programs.', REASON_CODES, { optional: true, example: 'address-disabled' })
  reasonCode?: (typeof REASON_CODES)[number];

  @Flag('False once the thread has ended, or was said anew in a way that no longer matches them.', {
    example: true,
  })
  covered!: boolean;
}
