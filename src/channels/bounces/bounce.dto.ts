import { Choice } from '../../platform/input/fields';
import { Identifier } from '../../platform/input/standard-fields';

const EFFECTS = ['disabled', 'failed', 'delivered', 'unsubscribed', 'none'] as const;

export class BounceView {
  @Identifier('The delivery that it is about. Absent if it names no mail of this service.', {
    optional: true,
  })
  deliveryId?: string;

  @Choice(
    'What became of the delivery. With `disabled` it failed, and its address is disabled too. ' +
      'With `unsubscribed` it is unchanged, and a complaint has disabled its subscription.',
    EFFECTS,
    {
      example: 'disabled',
    },
  )
  effect!: (typeof EFFECTS)[number];
}
