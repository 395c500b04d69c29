import { Flag, Text } from '../../platform/input/fields';
import { Identifier } from '../../platform/input/standard-fields';
import { LIMITS } from '../../platform/limits';

export class NamingInput {
  @Text('Everyone in any of these groups. Case does not matter.', {
    optional: true,
    list: LIMITS.namedGroups,
    example: ['Board'],
  })
  groups?: string[];

  @Identifier('The ids of consumers.', { optional: true, list: LIMITS.namedConsumers, example: [] })
  consumers?: string[];

  @Flag('Every consumer.', { optional: true, example: false })
  everyone?: boolean;
}
