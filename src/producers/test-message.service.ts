import { Injectable } from '@nestjs/common';
import { Audit } from '../audit/audit';
import { type Caller, operatorOf } from '../auth/caller';
import { addressFormOf } from '../channel-types/channel-types';
import type { Address } from '../delivery/addresses';
import { Channels } from '../delivery/channel';
import { AudiencePreview } from '../notifications/audience/audience-preview';
import { type DirectDelivery, DirectPost } from '../notifications/direct-post';
import { Database } from '../platform/database/database';
import { Problem } from '../platform/errors/problem';
import { type Rate, RateLimits } from '../platform/rates/rate-limits';
import { DEFAULT_LANGUAGE, readLanguage } from '../rendering/languages';
import { DEFAULT_TIME_ZONE, readTimeZone } from '../rendering/time-zones';
import type { TestRequest, TestView } from './notify.dto';
import { NotifyService } from './notify.service';

/** No producer can have this id, so a test is in no producer's history and cannot be followed up. */
const SENDER = '(test)';
/** Nothing proves that the phone is the operator's own. */
const TEXTS_PER_OPERATOR: Rate = { count: 10, perMs: 3_600_000 };
const LIFETIME_MS = 3_600_000;

/** Sends operators their own alert, marked as a test. It has no topic, and nothing of its audience is used. */
@Injectable()
export class TestMessageService {
  constructor(
    private readonly database: Database,
    private readonly notify: NotifyService,
    private readonly preview: AudiencePreview,
    private readonly post: DirectPost,
    private readonly channels: Channels,
    private readonly limits: RateLimits,
    private readonly audit: Audit,
  ) {}

  async send(caller: Caller, inPath: string, request: TestRequest): Promise<TestView> {
    const operator = operatorOf(caller);
    if (!operator)
      throw new Problem('conflict', 'A test goes to your own address, and the admin token has none.');
    const language = readLanguage(request.languageCode ?? DEFAULT_LANGUAGE, 'languageCode');
    const timeZone = readTimeZone(request.timeZone ?? DEFAULT_TIME_ZONE, 'timeZone');
    const phone = request.phone && addressFormOf('SMS').read(request.phone, 'phone');
    const addresses: Address[] = [{ type: 'EMAIL', value: operator.email }];
    if (phone) addresses.push({ type: 'SMS', value: phone });

    const draft = await this.notify.rehearsed(caller, inPath, { notification: request.notification });
    if (phone) await this.limits.admit(`test texts of ${operator.id}`, TEXTS_PER_OPERATOR);
    const deliveries: DirectDelivery[] = [];
    for (const address of addresses) {
      const reader = { channel: address.type, language, timeZone };
      const { subject, text, html, mark, signer } = await this.preview.message(draft, reader, 'test');
      deliveries.push({ ...address, wording: { subject, text, html, mark, signer } });
    }
    const id = await this.database.transaction(async (transaction) => {
      const accepted = await this.post.post(
        transaction,
        {
          producerId: SENDER,
          messageType: 'Test message',
          content: { commonPayload: {}, infoElements: [] },
          priority: 'urgent',
          expiresAt: new Date(Date.now() + LIFETIME_MS),
        },
        { language, deliveries },
      );
      const channels = addresses.map(({ type }) => type);
      const subject = {
        type: 'test',
        id: accepted.id,
        name: draft.messageType,
        topic: draft.topic?.name,
        channels,
      };
      await this.audit.record(transaction, caller, 'notification.test', subject);
      return accepted.id;
    });
    const channels = addresses.map(({ type }) => ({
      type,
      hasProvider: this.channels.providersOf(type).length > 0,
    }));
    return { id, channels };
  }
}
