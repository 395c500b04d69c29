import { timingSafeEqual } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { Keyring } from '../platform/config/keyring';
import { Settings } from '../platform/config/settings';

const ID_BYTES = 16;
const PROOF_BYTES = 14;

/** Mails that earlier versions sent have links that name a subscription. */
export type LinkSubject = { consumerId: string; topicId: string } | { subscriptionId: string };

function idAt(ids: Buffer, index: number): string {
  const hex = ids.toString('hex', index * ID_BYTES, (index + 1) * ID_BYTES);
  return hex.replace(/^(.{8})(.{4})(.{4})(.{4})/, '$1-$2-$3-$4-');
}

/** Links by which one person leaves one topic. They can do nothing else, since people forward their alerts. */
@Injectable()
export class UnsubscribeLinks {
  constructor(
    private readonly keyring: Keyring,
    private readonly settings: Settings,
  ) {}

  urlFor(consumerId: string, topicId: string): string {
    const ids = Buffer.from((consumerId + topicId).replaceAll('-', ''), 'hex');
    return `${this.settings.publicUrl}/unsubscribe/${Buffer.concat([ids, this.proofFor(ids)]).toString('base64url')}`;
  }

  subjectOf(token: string): LinkSubject | undefined {
    const bytes = Buffer.from(token, 'base64url');
    const idCount = (bytes.length - PROOF_BYTES) / ID_BYTES;
    if ((idCount !== 1 && idCount !== 2) || bytes.toString('base64url') !== token) return undefined;
    const ids = bytes.subarray(0, -PROOF_BYTES);
    if (!timingSafeEqual(bytes.subarray(-PROOF_BYTES), this.proofFor(ids))) return undefined;
    return idCount === 1
      ? { subscriptionId: idAt(ids, 0) }
      : { consumerId: idAt(ids, 0), topicId: idAt(ids, 1) };
  }

  private proofFor(ids: Buffer): Buffer {
    return this.keyring.sign('unsubscribe', ids).subarray(0, PROOF_BYTES);
  }
}
