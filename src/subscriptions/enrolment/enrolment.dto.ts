import { AreaInput } from '../../geocodes/geocode.dto';
import { Choice, Nested, Text, Whole } from '../../platform/input/fields';
import { LIMITS } from '../../platform/limits';

const WITHOUT_PLACE = ['skip', 'everywhere', 'areas'] as const;

export class EnrolmentQuery {
  @Text('Only the members of this group.', { optional: true })
  group?: string;
}

export class EnrolmentInput extends EnrolmentQuery {
  @Choice('What people get who have no area in any subscription: nothing, all, or `areas`.', WITHOUT_PLACE, {
    example: 'skip',
  })
  withoutPlace!: (typeof WITHOUT_PLACE)[number];

  @Nested('Their areas, if `withoutPlace` is `areas`.', AreaInput, {
    optional: true,
    list: LIMITS.subscriptionAreas,
    example: [],
  })
  areas?: AreaInput[];
}

export class SubscriberCounts {
  @Whole('People whose subscription is enabled.', { example: 120 })
  subscribed!: number;

  @Whole('Those of them who gave no area, and so get the alerts of everywhere.', { example: 4 })
  everywhere!: number;

  @Whole('People who can be subscribed, and have an area in another subscription.', { example: 170 })
  withPlace!: number;

  @Whole('People who can be subscribed, and have none.', { example: 8 })
  withoutPlace!: number;

  @Whole('People who left this topic or all topics, are switched off, or signed up by themselves.', {
    example: 2,
  })
  leftAlone!: number;
}

export class EnrolmentView {
  @Whole('How many people were subscribed.', { example: 170 })
  added!: number;
}
