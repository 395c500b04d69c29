import { ConsumerInput } from '../consumers/consumer.dto';
import { Ignores } from '../platform/input/field-registry';
import { Nested, Prose, Text, Whole } from '../platform/input/fields';
import { FILTER_LIST, Warnings } from '../platform/input/standard-fields';
import { SubscriptionInput } from '../subscriptions/subscription.dto';

const MOST_SUBSCRIPTIONS = 1000;

@Ignores('id', 'createdAt')
export class ImportedConsumerInput extends ConsumerInput {
  @Nested('Made or replaced by topic. Those to other topics stay.', SubscriptionInput, {
    optional: true,
    list: MOST_SUBSCRIPTIONS,
  })
  subscriptions?: SubscriptionInput[];
}

export class ImportQuery {
  @Text('CSV columns to ignore. Any other unknown column is refused.', FILTER_LIST)
  ignoreColumns?: string[];
}

export class RowErrorView {
  @Whole('Counted from 1: the item of an array, the line of NDJSON, or the row as a spreadsheet shows it.', {
    example: 7,
  })
  row!: number;

  @Prose('Why nothing was saved for this consumer.', { example: 'languageCode: is required' })
  detail!: string;
}

export class ImportView {
  @Whole('Consumers that are new.', { example: 120 })
  created!: number;

  @Whole('Consumers that were there before.', { example: 3 })
  updated!: number;

  @Whole('All refusals, of which `errors` may list only some.', { example: 1 })
  refused!: number;

  @Nested('What was refused.', RowErrorView, { list: Infinity })
  errors!: RowErrorView[];

  @Warnings()
  warnings!: string[];
}
