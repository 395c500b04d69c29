import { Injectable, Logger, OnApplicationShutdown, OnModuleInit } from '@nestjs/common';
import { errors, Fields, PDU } from 'smpp';
import type { Envelope, SendOutcome } from '../../../delivery/channel';
import { Settings } from '../../../platform/config/settings';
import { messageOf } from '../../../platform/errors/caught';
import { found } from '../../../platform/errors/problem';
import { SmsSettings } from '../sms-settings';
import type { SmsText } from '../sms-text';
import type { SmsProvider } from '../sms.channel';
import { readReceipt } from './read-receipt';
import { SegmentSender } from './segment-sender';
import { SmppClient } from './smpp-client';
import { SmppLink } from './smpp-link';
import { SmppReceipts } from './smpp-receipts';
import { smppRefusal } from './smpp-refusals';
import type { SmppSettings } from './smpp-settings';

const DATA_CODING = { gsm: 0x00, ucs2: 0x08 };
const HAS_HEADER = 0x40;
/** Centres refuse a validity beyond their own longest. A later expiry is left to that. */
const LONGEST_VALIDITY_MS = 86_400_000;

export function submissions(
  { alphabet, segments }: SmsText,
  { deliveryId, address, expiresAt }: Envelope,
  { from }: SmppSettings,
): Fields[] {
  const isJoined = segments.length > 1;
  // The same on every try, so that a phone can complete a message from the segments of two.
  const joiningId = parseInt(deliveryId.slice(-2), 16);
  return segments.map((segment, index) => ({
    source_addr_ton: from.ton,
    source_addr_npi: from.npi,
    source_addr: from.address,
    dest_addr_ton: 1,
    dest_addr_npi: 1,
    destination_addr: address.replace(/\D/g, ''),
    esm_class: isJoined ? HAS_HEADER : 0,
    validity_period: expiresAt && expiresAt.getTime() - Date.now() < LONGEST_VALIDITY_MS ? expiresAt : '',
    registered_delivery: 1,
    data_coding: DATA_CODING[alphabet],
    short_message: isJoined
      ? Buffer.concat([Buffer.of(5, 0, 3, joiningId, segments.length, index + 1), segment])
      : segment,
  }));
}

/** SMPP 3.4, over one transceiver bind for each process that sends. */
@Injectable()
export class SmppProvider implements SmsProvider, OnModuleInit, OnApplicationShutdown {
  readonly settings?: SmppSettings;
  private readonly logger = new Logger('smpp');
  private readonly sender: SegmentSender;
  private hasAccepted = false;
  private client?: SmppClient;

  constructor(
    private readonly receipts: SmppReceipts,
    private readonly sms: SmsSettings,
    private readonly core: Settings,
  ) {
    this.settings = sms.smpp;
    this.sender = new SegmentSender(sms.timeoutMs);
  }

  onModuleInit(): void {
    const { settings } = this;
    if (!settings || this.core.role === 'api') return;
    this.client = new SmppClient(
      () => new SmppLink(settings, this.sms.timeoutMs, (pdu) => this.receive(pdu, settings)),
    );
  }

  async onApplicationShutdown(): Promise<void> {
    await this.client?.stop();
  }

  async submit(text: SmsText, envelope: Envelope): Promise<SendOutcome> {
    let link: SmppLink;
    try {
      link = await found(this.client, 'SMPP link').link();
    } catch (error) {
      return { kind: 'unavailable', reason: messageOf(error) };
    }
    const { ids, status } = await this.sender.send(
      link,
      `${envelope.deliveryId} ${envelope.address} ${text.text}`,
      submissions(text, envelope, found(this.settings, 'SMPP link')),
    );
    if (status === errors.ESME_RINVBNDSTS)
      link.close(new Error('The message centre has forgotten the login.'));
    if (status !== 0) return { ...smppRefusal(status, this.hasAccepted), mayHaveArrived: ids.length > 0 };
    this.hasAccepted = true;
    // The message has left, so a fault here must not send it again.
    await this.receipts.expect(envelope.deliveryId, ids).catch((error: unknown) => {
      this.logger.error(
        { deliveryId: envelope.deliveryId },
        `Its receipt will be missed: ${messageOf(error)}`,
      );
    });
    return { kind: 'sent', reference: ids.join(' ') };
  }

  /** A receipt is acknowledged only once it is stored. Otherwise the centre is asked to bring it again. */
  private async receive(pdu: PDU, { receiptIds }: SmppSettings): Promise<number> {
    try {
      const receipt = readReceipt(pdu, receiptIds);
      if (receipt) await this.receipts.take(receipt);
      return 0;
    } catch (error) {
      this.logger.warn(`Cannot store a receipt: ${messageOf(error)}`);
      return errors.ESME_RX_T_APPN;
    }
  }
}
