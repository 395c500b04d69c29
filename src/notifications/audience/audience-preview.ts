import { Injectable } from '@nestjs/common';
import { ChannelType } from '../../channel-types/channel-types';
import { Database } from '../../platform/database/database';
import { orderedUuid } from '../../platform/database/ordered-uuid';
import type { Session, Transaction } from '../../platform/database/session';
import { Slots } from '../../platform/queue/slots';
import type { Bulletin, Mark, MessageContent, Variant } from '../../rendering/bulletin';
import { Renderer } from '../../rendering/renderer';
import { Draft, notificationOf } from '../publisher';
import { type Audience, Audiences } from './audience';
import { AlertPreparer, type PreparedAlert } from './prepared-alert';
import { type Counting, type Headcount, headcountOf } from './recipient';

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
  counting: Counting,
): AsyncGenerator<Headcount[]> {
  if (audience.headcounts) yield* audience.headcounts(alert, snapshot, counting);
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

  async count(draft: Draft): Promise<AudienceCount> {
    const count: AudienceCount = { matched: 0, unreachable: 0, channels: {} };
    await this.survey(draft, {}, ({ people, areConsumers, types, needsNoMessage }) => {
      if (areConsumers) count.matched += people;
      if (areConsumers && types.length === 0 && !needsNoMessage) count.unreachable += people;
      for (const type of types) count.channels[type] = (count.channels[type] ?? 0) + people;
    });
    return count;
  }

  /** Shows the whole audience to `visit`, and resolves to what its messages would be made from. */
  survey(draft: Draft, counting: Counting, visit: (headcount: Headcount) => void): Promise<Bulletin> {
    return this.slots.run(
      () =>
        this.database.snapshot(async (snapshot) => {
          const alert = await this.prepare(draft, snapshot);
          const audience = this.audiences.of(alert.notification);
          for await (const headcounts of headcountsOf(audience, alert, snapshot, counting))
            for (const headcount of headcounts) visit(headcount);
          return alert.bulletin;
        }),
      draft.content.followup?.kind === 'cancel',
    );
  }

  /** As someone would get it whom all of it concerns. `faults` are those of the topic's templates. */
  async message(
    draft: Draft,
    reader: Pick<Variant, 'channel' | 'language' | 'timeZone'>,
    mark?: Mark,
  ): Promise<MessageContent & { faults: string[] }> {
    const alert = await this.prepare(draft, this.database);
    const faults: string[] = [];
    const renderer = new Renderer({ ...alert.bulletin, ...(mark && { mark }) }, (fault) =>
      faults.push(fault),
    );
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
