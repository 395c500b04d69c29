import { Injectable } from '@nestjs/common';
import type { Caller } from '../../auth/caller';
import type { Topic } from '../../capabilities/topic.entity';
import { CAP_TOPIC } from '../../geocodes/areas';
import { NotificationReader } from '../../notifications/notification-reader';
import type { Accepted } from '../../notifications/publisher';
import { Database } from '../../platform/database/database';
import type { Transaction } from '../../platform/database/session';
import { shortened } from '../../platform/input/standard-fields';
import { inSlices } from '../../platform/time/steps';
import { readingXml } from '../../xml/read-xml';
import type { Credit } from '../cap-alert.entity';
import { CapAlertsRepository, StoredAlert } from '../cap-alerts.repository';
import type { CapAlert, Identity } from '../document/cap-alert';
import { alertsIn, isAlert, notCap, readAlert } from '../document/read-alert';
import {
  Arrival,
  causeOfSilence,
  inertness,
  isHead,
  isNews,
  keptOf,
  leftOutOf,
  partsOf,
  remarkOn,
} from './course';
import { Families, Family, Telling } from './families';
import { blocksIn } from './life/blocks';
import { outlineOf } from './life/lineage';
import { Withdrawals } from './withdrawals';

export type { Identity };

/** Stands for the id of a document until it is stored. */
const ARRIVING = 'arriving';

export interface RawDocument {
  bytes: Buffer;
  charset?: string;
}

export interface Reading {
  alert: CapAlert;
  warnings: string[];
  credit?: Credit;
}

export interface TakeOptions {
  /** The source that it was polled from. An end that it only implies then waits for `settleImpliedEnds`. */
  sourceId?: string;
  caller?: Caller;
  transact?: Transact;
}

export interface Taken extends Accepted {
  /** It is a warning in force, with an area that could not be placed. */
  unplaced: boolean;
}

/** Runs the work in a transaction. */
export type Transact = (work: (transaction: Transaction) => Promise<Taken>) => Promise<Taken>;

function tellingOf(arrival: Arrival, family: Family, isPolled: boolean): Partial<Telling> {
  const { alert, outline } = arrival;
  const wasSent = (id: string): boolean => family.relatives.some((one) => one.id === id && one.threadId);
  return {
    parts: partsOf(arrival, family),
    referenceIds: family.lineage.referencedBy(outline).filter(wasSent),
    withdrawnBy:
      alert.infos.length === 0 || family.ends.some(({ blocks }) => blocks.length === 0)
        ? 'cancel'
        : undefined,
    waits: isPolled ? outline.replaces : undefined,
  };
}

@Injectable()
export class CapIntake {
  constructor(
    private readonly database: Database,
    private readonly alerts: CapAlertsRepository,
    private readonly reader: NotificationReader,
    private readonly families: Families,
    private readonly withdrawals: Withdrawals,
  ) {}

  async receive(
    caller: Caller,
    producerId: string,
    { bytes, charset }: RawDocument,
    topicName = CAP_TOPIC,
    transact?: Transact,
  ): Promise<Accepted> {
    const topic = await this.reader.topicFor(caller, topicName, 'topic');
    const warnings: string[] = [];
    const root = await inSlices(readingXml(bytes, charset, warnings));
    if (!isAlert(root))
      throw notCap(
        root,
        alertsIn(root).length > 0 ? ' Send the alerts in it one by one, or register it as a source.' : '',
      );
    const alert = await inSlices(readAlert(root, warnings));
    return this.take(producerId, topic, { alert, warnings }, { transact, caller });
  }

  take(producerId: string, topic: Topic, reading: Reading, options: TakeOptions = {}): Promise<Taken> {
    const { caller, sourceId, transact = (work) => this.database.transaction(work) } = options;
    const { alert, credit } = reading;
    const occasion = { producerId, topic, alert, credit, caller, sourceId, parts: [] };
    return transact(async (transaction) => {
      await this.alerts.lock(transaction, producerId);
      const taken = await this.alerts.taken(transaction, producerId, alert);
      if (!taken) return this.takeNew(transaction, occasion, reading.warnings, sourceId);
      const told = taken.life === 'withdrawn' && (await this.takeBack(transaction, occasion, taken));
      if (told) return told;
      const warnings = shortened([
        'identifier: was taken before with this sender and time, so nothing is sent again',
        ...taken.warnings,
      ]);
      return { id: taken.id, warnings, isRepeat: true, unplaced: false };
    });
  }

  /** Call after each complete poll. Tells the ends that were implied by documents taken before it began. */
  settleImpliedEnds(sourceId: string, pollStartedAt: Date): Promise<void> {
    return this.withdrawals.settle(pollStartedAt, sourceId);
  }

  /** Ends what is left of documents that a full-state source no longer lists. Taking one again brings it back. */
  withdraw(producerId: string, identities: Identity[]): Promise<void> {
    return this.withdrawals.withdraw(producerId, identities);
  }

  /** The source's documents that are in force, and that nothing has replaced. `sent` is as they give it. */
  inForceOf(sourceId: string): Promise<Identity[]> {
    return this.alerts.inForceOf(sourceId);
  }

  private async takeNew(
    transaction: Transaction,
    occasion: Telling & { topic: Topic },
    faults: string[],
    sourceId?: string,
  ): Promise<Taken> {
    const { producerId, alert, credit } = occasion;
    const now = Date.now();
    const blocks = blocksIn(alert, now);
    const arrival = { alert, blocks, now, outline: outlineOf(ARRIVING, alert, blocks) };
    const inert = inertness(alert);
    const linked = inert ? [] : await this.alerts.linkedTo(transaction, producerId, arrival.outline);
    const family = await this.families.of(transaction, linked, inert ? undefined : arrival);
    await this.families.assertMayJoin(transaction, family, occasion);

    const found = [...faults, ...leftOutOf(arrival)];
    const telling = { ...occasion, ...tellingOf(arrival, family, sourceId !== undefined) };
    const told =
      !inert && isNews(arrival, family)
        ? await this.families.tell(transaction, family, telling, found)
        : undefined;
    const kept = { ...occasion, parts: [{ blocks: keptOf(arrival), isOwn: true }] };
    const id = told?.id ?? (await this.families.keep(transaction, kept, found));
    const remark = told
      ? remarkOn(arrival, family, told.isFollowup)
      : `${inert ?? causeOfSilence(arrival, family)}, so it is stored and sent to nobody`;
    const warnings = shortened([...(remark ? [remark] : []), ...new Set(found)]);

    const familyIds = [...new Set(family.relatives.map(({ familyId }) => familyId))].sort();
    const familyId = familyIds.at(0) ?? id;
    await this.alerts.insert(transaction, {
      ...{ id, producerId, alert, warnings, sourceId, credit },
      ...(!inert && { outline: arrival.outline, familyId }),
      isUnsettled: told?.isFollowup && telling.waits,
    });
    await this.alerts.join(transaction, familyIds, familyId);
    await this.families.save(transaction, family, (one) => (one === ARRIVING ? id : one));
    return { id, warnings, isRepeat: false, unplaced: Boolean(told?.unplaced) && isHead(arrival, family) };
  }

  /** Undefined if nothing is left of it by now. */
  private async takeBack(
    transaction: Transaction,
    occasion: Telling,
    { id }: StoredAlert,
  ): Promise<Taken | undefined> {
    await this.alerts.setLives(transaction, [{ id, life: 'open' }]);
    const family = await this.families.of(transaction, [id]);
    const parts = family.heads.map((head) => ({ ...head, isOwn: head.id === id }));
    const warnings: string[] = [];
    const isBack = parts.some(({ isOwn }) => isOwn);
    const told = isBack
      ? await this.families.tell(transaction, family, { ...occasion, parts, waits: false }, warnings)
      : undefined;
    await this.families.save(transaction, family);
    return told && { id: told.id, warnings: shortened(warnings), isRepeat: false, unplaced: told.unplaced };
  }
}
