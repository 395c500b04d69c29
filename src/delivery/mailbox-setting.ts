import type { SettingReader } from '../platform/config/setting-readers';
import { Address, readAddress } from './addresses';

/** One item of a setting that lists e-mail addresses. */
export const mailbox: SettingReader<Address> = (value) => {
  try {
    return readAddress({ type: 'EMAIL', value }, '');
  } catch (error) {
    throw new Error('must be e-mail addresses with commas between them', { cause: error });
  }
};
