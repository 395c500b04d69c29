import type { Request } from 'express';
import { invalid } from '../platform/errors/problem';
import { Ignores } from '../platform/input/field-registry';
import { Flag, Text, Whole } from '../platform/input/fields';
import { readQuery } from '../platform/input/read-input';
import { EXAMPLE_ID, UUID } from '../platform/input/standard-fields';
import { isUserDetail, selectsNothing, USER_DETAILS } from './user-details';

/** docs/inbox.md lists it. */
const MOST_UUIDS = 20_000;

@Ignores(...USER_DETAILS)
export class UserInput {
  @Text("The username. Required, except with a consumer's own token.", { optional: true, example: 'grower' })
  user?: string;
}

@Ignores('user', ...USER_DETAILS)
export class UuidsInput {
  @Text('Their ids, in either case. Unknown ones are ignored.', {
    list: MOST_UUIDS,
    pattern: [UUID, 'be a UUID'],
    example: [EXAMPLE_ID],
  })
  uuids!: string[];
}

export class Success {
  @Flag('Always true.', { example: true })
  success!: boolean;
}

export class CountAsNumber extends Success {
  @Whole('How many messages are still unseen.', { example: 0 })
  count!: number;
}

export class CountAsText extends Success {
  @Text('How many are left.', { example: '0' })
  count!: string;
}

export function Limit(): PropertyDecorator {
  return Whole('How many to give; all by default, and for 0.', {
    optional: true,
    min: Number.MIN_SAFE_INTEGER,
  });
}

export function Offset(): PropertyDecorator {
  return Whole('How many to skip.', { optional: true, min: Number.MIN_SAFE_INTEGER });
}

/**
 * The user of a POST that is read from its body, though `user` may also be in the query string. A filter that
 * is null or misplaced is refused, since passing over it would widen the change to everything.
 */
export function namedUser(request: Request, { user }: UserInput): string | undefined {
  const misplaced = Object.keys(request.query).find((name) => !selectsNothing(name, request));
  if (misplaced !== undefined)
    throw invalid(misplaced, 'is not read from the query string; filters go in the body');
  const empty = Object.entries((request.body ?? {}) as object).find(
    ([name, value]) => value === null && !isUserDetail(name, value),
  );
  if (empty) throw invalid(empty[0], 'must not be null');

  const { user: inQuery = user } = readQuery(UserInput, request.query as Record<string, string>);
  if (inQuery !== (user ?? inQuery)) throw invalid('user', 'differs between the query string and the body');
  return inQuery;
}
