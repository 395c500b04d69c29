import { AddressInput } from '../../delivery/addresses';
import { DEVICE_TYPES, type DeviceType } from '../../channel-types/devices';
import { Choice, Dictionary, Nested, Text, Whole } from '../../platform/input/fields';
import { LIMITS } from '../../platform/limits';
import { PUSH_LIMITS } from '../push-limits';

const TOKEN = { maxLength: LIMITS.addressLength };

export class GcmRegistration {
  @Text("The app's FCM registration token.", { ...TOKEN, example: 'example-instance:example-token' })
  registration_id!: string;
}

export class ApnsRegistration {
  @Text("The app's APNs device token, in hexadecimal.", { ...TOKEN, example: '0123456789abcdef'.repeat(4) })
  device_token!: string;
}

export class WebPushRegistration {
  @Text("The subscription's URL.", { ...TOKEN, example: 'https://push.example.org/send/example' })
  endpoint!: string;

  @Dictionary('`p256dh` and `auth`, in base64url. Not needed to unregister.', {
    optional: true,
    example: { p256dh: '…', auth: '…' },
  })
  keys?: object;
}

export class RegisteredView {
  @Whole('Always 1, also if nothing had to change.', { example: 1 })
  success!: 1;
}

export class DeviceImport {
  @Nested('Of the types GCM, APNS and WEBPUSH.', AddressInput, {
    list: PUSH_LIMITS.importedDevices,
    example: [{ type: 'GCM', value: 'example-instance:example-token' }],
  })
  devices!: AddressInput[];
}

export class DeviceImportView {
  @Whole('How many were not known before.', { example: 1 })
  created!: number;
}

export class DeviceCountView {
  @Choice('The channel.', DEVICE_TYPES, { example: 'GCM' })
  type!: DeviceType;

  @Whole('Devices that a push goes to.', { example: 1200 })
  enabled!: number;

  @Whole('Devices whose token is dead, or whose owner has turned them off.', { example: 14 })
  disabled!: number;
}
