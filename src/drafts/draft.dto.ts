import { PageQuery } from '../platform/http/answers';
import { Ignores } from '../platform/input/field-registry';
import { Dictionary, Flag, Moment, Text, Whole } from '../platform/input/fields';
import { EXAMPLE_TOPIC, Identifier } from '../platform/input/standard-fields';
import type { JsonObject } from '../platform/text/json';

const YEAR_MINUTES = 365 * 24 * 60;

export class DraftFilter extends PageQuery {
  @Flag('True lists only saved alerts, and false only your drafts.', { optional: true })
  saved?: boolean;
}

@Ignores('id', 'updatedAt')
export class DraftInput {
  @Text('Makes it a saved alert, which all who may send on its topic share.', {
    optional: true,
    example: 'Storm',
  })
  name?: string;

  @Dictionary('A request to notify. It may be unfinished, and only its topic is checked.', {
    example: { notification: { topic: EXAMPLE_TOPIC, headline: 'Storm tonight' } },
  })
  request!: JsonObject;

  @Whole('How long it is to be valid, counted from when it is sent.', {
    optional: true,
    min: 1,
    max: YEAR_MINUTES,
    example: 360,
  })
  validForMinutes?: number;
}

export class DraftView extends DraftInput {
  @Identifier('Its id.')
  id!: string;

  @Moment('When it was last saved.')
  updatedAt!: Date;
}
