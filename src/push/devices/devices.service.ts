import { Injectable } from '@nestjs/common';
import { DEVICE_TYPES, DeviceType, readDeviceAddress, readPushEndpoint } from '../../channel-types/devices';
import { refusal } from '../../incidents/moxie-input';
import { invalid, pathTo } from '../../platform/errors/problem';
import { networkOf } from '../../platform/network/networks';
import { OutboundHttp } from '../../platform/network/outbound-http';
import { RateLimits } from '../../platform/rates/rate-limits';
import { isJsonObject, JsonObject } from '../../platform/text/json';
import { PushSettings } from '../push.settings';
import type { DeviceCountView, DeviceImport, DeviceImportView, RegisteredView } from './device.dto';
import { Device, deviceAt } from './device.entity';
import { DevicesRepository } from './devices.repository';

const KEYS: Record<DeviceType, string> = {
  GCM: 'registration_id',
  APNS: 'device_token',
  WEBPUSH: 'endpoint',
};

/** A browser's subscription may come bare or under `subscription`. Other fields are passed over, as in Moxie. */
function readBody(type: DeviceType, body: unknown): { fields: JsonObject; token: string } {
  if (!isJsonObject(body)) throw refusal('Expected JSON in POST data');
  const fields = type === 'WEBPUSH' && isJsonObject(body.subscription) ? body.subscription : body;
  const key = KEYS[type];
  const value = fields[key];
  if (value === undefined) throw refusal(`Expected key: ${key}`);
  if (typeof value !== 'string') throw invalid(key, 'must be text');
  const token =
    type === 'WEBPUSH' ? readPushEndpoint(value, key) : readDeviceAddress(type, value.trim(), key);
  return { fields, token };
}

@Injectable()
export class DevicesService {
  constructor(
    private readonly devices: DevicesRepository,
    private readonly http: OutboundHttp,
    private readonly limits: RateLimits,
    private readonly settings: PushSettings,
  ) {}

  async register(type: DeviceType, body: unknown, ip: string): Promise<RegisteredView> {
    await this.admit(ip);
    const { fields, token } = readBody(type, body);
    await this.devices.register(this.read(type, type === 'WEBPUSH' ? JSON.stringify(fields) : token, ''));
    return { success: 1 };
  }

  /** Knowing the token is the proof. The answer does not tell whether it was registered. */
  async unregister(type: DeviceType, body: unknown, ip: string): Promise<RegisteredView> {
    await this.admit(ip);
    await this.devices.unregister(type, readBody(type, body).token);
    return { success: 1 };
  }

  async import({ devices }: DeviceImport): Promise<DeviceImportView> {
    const read = devices.map(({ type: given, value }, index) => {
      const path = pathTo('devices', index);
      const type = DEVICE_TYPES.find((one) => one === given);
      if (!type) throw invalid(pathTo(path, 'type'), `must be one of ${DEVICE_TYPES.join(', ')}`);
      return this.read(type, value, pathTo(path, 'value'));
    });
    return { created: await this.devices.addMissing(read) };
  }

  counts(): Promise<DeviceCountView[]> {
    return this.devices.counts();
  }

  admit(ip: string): Promise<void> {
    return this.limits.admit(`devices ${networkOf(ip)}`, this.settings.registrations);
  }

  read(type: DeviceType, value: string, path: string): Device {
    const device = deviceAt(type, readDeviceAddress(type, value, path));
    const fault = type === 'WEBPUSH' && this.http.faultOf(device.token);
    if (fault) throw invalid(pathTo(path, 'endpoint'), fault);
    return device;
  }
}
