import { PageQuery } from '../platform/http/answers';
import { Choice, Dictionary, Moment, Nested, Text } from '../platform/input/fields';
import { EXAMPLE_ID, FILTER_LIST, Identifier } from '../platform/input/standard-fields';
import { type Action, ACTIONS } from './actions';
import { type Actor, ACTOR_TYPES } from './actor';

export class AuditFilter extends PageQuery {
  @Choice('Only these actions.', ACTIONS, FILTER_LIST)
  action?: Action[];

  @Choice('Only what these kinds of actor did.', ACTOR_TYPES, FILTER_LIST)
  actorType?: Actor['type'][];

  @Identifier('Only what this operator did.', { optional: true, example: undefined })
  operatorId?: string;

  @Text('Only what was done to the subject with this id.', { optional: true })
  subjectId?: string;

  @Moment('Only from this time on.', { optional: true })
  since?: Date;

  @Moment('Only before this time.', { optional: true })
  until?: Date;
}

export class ActorView {
  @Choice('What kind of caller it was.', ACTOR_TYPES)
  type!: Actor['type'];

  @Text('The id of the operator, producer, source, token or consumer.', {
    optional: true,
    example: EXAMPLE_ID,
  })
  id?: string;

  @Text("An operator's or a source's name at the time, or another caller's present one.", { optional: true })
  name?: string;
}

export class AuditEntryView {
  @Identifier('Names the entry.')
  id!: string;

  @Moment('When it was done.')
  at!: Date;

  @Nested('Who did it.', ActorView)
  actor!: ActorView;

  @Choice('What was done.', ACTIONS)
  action!: Action;

  @Dictionary('What it was done to: a `type`, and mostly an `id` and a `name`.', {
    example: { type: 'notification', id: EXAMPLE_ID, topic: 'frost', name: 'Frost' },
  })
  subject!: object;
}
