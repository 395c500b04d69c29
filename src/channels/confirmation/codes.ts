import { Injectable } from '@nestjs/common';
import { AddressesRepository } from '../../consumers/addresses.repository';
import { AddressesService, CodeSender } from '../../consumers/addresses.service';
import type { Consumer } from '../../consumers/consumer.entity';
import { Address, identityOf } from '../../delivery/addresses';
import type { OutgoingMessage } from '../../delivery/channel';
import { Finishers, PersonalFinisher } from '../../delivery/finishers';
import { DirectPost } from '../../notifications/direct-post';
import { Keyring } from '../../platform/config/keyring';
import type { Transaction } from '../../platform/database/session';
import { RateLimits } from '../../platform/rates/rate-limits';
import { CHANNEL_LIMITS } from '../limits';
import { CODE_GAP, codeWording } from './code-wording';

const DAY_MS = 86_400_000;
export const CODE_LIFE_MS = CHANNEL_LIMITS.codeHours * 3_600_000;
/** No producer can be registered under this id, so none can read or follow up a code's notification. */
const SENDER = '_tocsin';

/** Sends confirmation codes. A code is derived from its notification's id, and filled in only at sending. */
@Injectable()
export class Codes implements CodeSender, PersonalFinisher {
  constructor(
    private readonly post: DirectPost,
    private readonly repository: AddressesRepository,
    private readonly limits: RateLimits,
    private readonly keyring: Keyring,
    addresses: AddressesService,
    finishers: Finishers,
  ) {
    addresses.sendCodesThrough(this);
    finishers.addPersonal(this);
  }

  codeOf(codeId: string): string {
    const number = this.keyring.sign('address-code', codeId).readUIntBE(0, 6);
    return String(number % 10 ** CODE_GAP.length).padStart(CODE_GAP.length, '0');
  }

  async admit(consumerId: string, address: Address): Promise<void> {
    const { codesPerAddressPerDay, codesPerConsumerPerDay } = CHANNEL_LIMITS;
    await this.limits.admit(`codes:${consumerId}:${identityOf(address)}`, {
      count: codesPerAddressPerDay,
      perMs: DAY_MS,
    });
    await this.limits.admit(`codes:${consumerId}`, { count: codesPerConsumerPerDay, perMs: DAY_MS });
  }

  async send(
    transaction: Transaction,
    { id: consumerId, username, language }: Consumer,
    { type, value }: Address,
  ): Promise<void> {
    const expiresAt = new Date(Date.now() + CODE_LIFE_MS);
    const wording = codeWording(type, language);
    const { id } = await this.post.post(
      transaction,
      {
        producerId: SENDER,
        messageType: 'Address confirmation',
        content: { commonPayload: {}, infoElements: [] },
        // Someone is waiting for it, and a broadcast may take minutes.
        priority: 'urgent',
        owner: username,
        expiresAt,
      },
      { language, deliveries: [{ type, value, consumerId, wording }] },
    );
    await this.repository.setCode(transaction, { consumerId, type, value }, id, expiresAt);
  }

  appliesTo({ data }: OutgoingMessage): boolean {
    return data?.confirmationCode === CODE_GAP;
  }

  finish(message: OutgoingMessage): Promise<OutgoingMessage> {
    const confirmationCode = this.codeOf(message.notificationId);
    const filled = (text: string): string => text.replace(CODE_GAP, confirmationCode);
    const { text, html } = message;
    return Promise.resolve({
      ...message,
      text: filled(text),
      html: html && filled(html),
      data: { confirmationCode },
    });
  }
}
