import { Injectable } from '@nestjs/common';
import { ChannelType } from '../../channel-types/channel-types';
import { Database } from '../../platform/database/database';
import { orderedUuid } from '../../platform/database/ordered-uuid';
import type { Session, Transaction } from '../../platform/database/session';
import { Slots } from '../../platform/queue/slots';
import type { MessageContent, Variant } from '../../rendering/bulletin';
import { Renderer } from '../../rendering/renderer';
import { Draft, notificationOf } from '../publisher';
import { type Audience, Audiences } from './audience';
import { AlertPreparer, type PreparedAlert } from './prepared-alert';
import { type Headcount, headcountOf } from './recipient';

export interface AudienceCount {
  matched: number;
  /** Of those, the ones with no working address on their channels. */
  unreachable: number;
  channels: Partial<Record<ChannelType, number>>;
}

/** Each preview holds a database connection throughout, and alerts must still find one. */
const PREVIEWS_AT_A_TIME = 2;

async function* headcountsOf(
  audience: Audience,
  alert: PreparedAlert,
  snapshot: Transaction,
): AsyncGenerator<Headcount[]> {
  if (audience.headcounts) yield* audience.headcounts(alert, snapshot);
  else for await (const recipients of audience.recipients(alert, snapshot)) yield recipients.map(headcountOf);
}

/** Counts who would be told, by the very search that sending uses. */
@Injectable()
export class AudiencePreview {
  private readonly slots = new Slots(PREVIEWS_AT_A_TIME);

  constructor(
    private readonly database: Database,
    private readonly preparer: AlertPreparer,
    private readonly audiences: Audiences,
  ) {}

  count(draft: Draft): Promise<AudienceCount> {
    return this.slots.run(() =>
      this.database.snapshot(async (snapshot) => {
        const alert = await this.prepare(draft, snapshot);
        const count: AudienceCount = { matched: 0, unreachable: 0, channels: {} };
        for await (const headcounts of headcountsOf(this.audiences.of(alert.notification), alert, snapshot)) {
          for (const { people, areConsumers, types, needsNoMessage } of headcounts) {
            if (areConsumers) count.matched += people;
            if (areConsumers && types.length === 0 && !needsNoMessage) count.unreachable += people;
            for (const type of types) count.channels[type] = (count.channels[type] ?? 0) + people;
          }
        }
        return count;
      }),
    );
  }

  /** As someone would get it whom all of it concerns. `faults` are those of the topic's templates. */
  async message(
    draft: Draft,
    reader: Pick<Variant, 'channel' | 'language' | 'timeZone'>,
  ): Promise<MessageContent & { faults: string[] }> {
    const alert = await this.prepare(draft, this.database);
    const faults: string[] = [];
    const renderer = new Renderer(alert.bulletin, (fault) => faults.push(fault));
    return {
      ...renderer.render({ ...reader, elements: alert.allElementsIn(reader.language), features: [] }),
      faults,
    };
  }

  private prepare(draft: Draft, session: Session): Promise<PreparedAlert> {
    return this.preparer.prepare(
      { ...notificationOf(draft), id: orderedUuid(), createdAt: new Date() },
      session,
    );
  }
}
