import { Nested, Text } from '../../platform/input/fields';
import { EXAMPLE_ID } from '../../platform/input/standard-fields';
import { LIMITS } from '../../platform/limits';
import { WebPushRegistration } from '../devices/device.dto';

const SUBSCRIPTION = { endpoint: 'https://push.example.org/send/example', keys: { p256dh: '…', auth: '…' } };

export class RenewalTokenRequest {
  @Text("The `endpoint` of one of the consumer's WEBPUSH addresses.", {
    maxLength: LIMITS.addressLength,
    example: SUBSCRIPTION.endpoint,
  })
  endpoint!: string;
}

export class RenewalToken {
  @Text('Allows one thing: to replace this subscription with another.', { example: `${EXAMPLE_ID}.…` })
  token!: string;
}

export class Renewal extends RenewalToken {
  @Nested("The new subscription's `endpoint` and `keys`.", WebPushRegistration, { example: SUBSCRIPTION })
  subscription!: WebPushRegistration;
}
