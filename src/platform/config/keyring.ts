import {
  createCipheriv,
  createDecipheriv,
  createHmac,
  createSecretKey,
  hkdfSync,
  type KeyObject,
  randomBytes,
} from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { Settings } from './settings';

const CIPHER = 'aes-256-gcm';
const NONCE_BYTES = 12;
const TAG_BYTES = 16;

/** Everything keyed by APP_SECRET. Each purpose has a key of its own, so one proof never passes for another. */
@Injectable()
export class Keyring {
  private readonly keys = new Map<string, KeyObject>();

  constructor(private readonly settings: Settings) {}

  sign(purpose: string, data: string | Buffer): Buffer {
    return createHmac('sha256', this.keyFor(purpose)).update(data).digest();
  }

  /** `owner` is bound into the result, so a sealed secret copied to another row does not open. */
  seal(secret: string, owner: string): Buffer {
    const nonce = randomBytes(NONCE_BYTES);
    const cipher = createCipheriv(CIPHER, this.keyFor('stored-secrets'), nonce).setAAD(Buffer.from(owner));
    const encrypted = Buffer.concat([cipher.update(secret, 'utf8'), cipher.final()]);
    return Buffer.concat([nonce, cipher.getAuthTag(), encrypted]);
  }

  open(sealed: Buffer, owner: string): string {
    const decipher = createDecipheriv(CIPHER, this.keyFor('stored-secrets'), sealed.subarray(0, NONCE_BYTES))
      .setAAD(Buffer.from(owner))
      .setAuthTag(sealed.subarray(NONCE_BYTES, NONCE_BYTES + TAG_BYTES));
    const encrypted = sealed.subarray(NONCE_BYTES + TAG_BYTES);
    return Buffer.concat([decipher.update(encrypted), decipher.final()]).toString('utf8');
  }

  private keyFor(purpose: string): KeyObject {
    const key =
      this.keys.get(purpose) ??
      createSecretKey(Buffer.from(hkdfSync('sha256', this.settings.appSecret, 'tocsin', purpose, 32)));
    this.keys.set(purpose, key);
    return key;
  }
}

export function randomSecret(): string {
  return randomBytes(32).toString('base64url');
}
