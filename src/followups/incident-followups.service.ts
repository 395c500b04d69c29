import { Injectable } from '@nestjs/common';
import { actorOf } from '../audit/actor';
import type { Caller } from '../auth/caller';
import type { Statement } from '../notifications/publisher';
import type { Session, Transaction } from '../platform/database/session';
import { Problem } from '../platform/errors/problem';
import type { Followup } from '../rendering/bulletin';
import { FollowupOrder, FollowupsService } from './followups.service';
import type { IncidentFollowupEntity } from './incident-followup.entity';
import { IncidentFollowupsRepository } from './incident-followups.repository';

/** An incident with a topic shares its id with the notification that told the subscribers. */
export interface FollowedIncident {
  id: string;
  producerId: string;
  topic: string | null;
  startsAt: Date;
  expiresAt: Date;
}

export interface Remark {
  message: string;
  datedAt?: Date;
  kind?: Followup['kind'];
  reason?: Followup['reason'];
}

/** What came of a change for the subscribers. Empty if they had no need to hear of it. */
export interface Told {
  notificationId?: string;
  warning?: string;
}

export interface Posted extends Told {
  followup: IncidentFollowupEntity;
}

/** An incident's follow-ups, on the board and to its subscribers. The caller holds the incident's lock. */
@Injectable()
export class IncidentFollowupsService {
  constructor(
    private readonly repository: IncidentFollowupsRepository,
    private readonly followups: FollowupsService,
  ) {}

  of(session: Session, incidentIds: string[]): Promise<IncidentFollowupEntity[]> {
    return this.repository.of(session, incidentIds);
  }

  async add(
    transaction: Transaction,
    caller: Caller,
    incident: FollowedIncident,
    remark: Remark,
  ): Promise<Posted> {
    const { message, datedAt = new Date(), kind = 'update', reason } = remark;
    const followup = await this.repository.insert(transaction, incident.id, message, datedAt);
    return {
      followup,
      ...(await this.tell(transaction, incident, { caller, kind, reason, message }, followup.id)),
    };
  }

  /** Only the latest is corrected to subscribers, since an older one would replace what they were told since. */
  async edit(
    transaction: Transaction,
    caller: Caller,
    incident: FollowedIncident,
    id: number,
    { message, datedAt }: Remark,
  ): Promise<Posted | undefined> {
    const all = await this.repository.of(transaction, [incident.id]);
    const before = all.find((one) => one.id === id);
    if (!before) return undefined;
    const followup = { id, incidentId: incident.id, message, datedAt: datedAt ?? before.datedAt };
    await this.repository.update(transaction, followup);
    const isNews =
      message !== before.message && incident.expiresAt > new Date() && all.every((one) => one.id <= id);
    return {
      followup,
      ...(isNews && (await this.tell(transaction, incident, { caller, kind: 'update', message }, id))),
    };
  }

  /** Its deliveries go on: for anyone not yet reached, they have taken the place of the alert itself. */
  remove(transaction: Transaction, incident: FollowedIncident, id: number): Promise<boolean> {
    return this.repository.delete(transaction, incident.id, id);
  }

  restate(
    transaction: Transaction,
    caller: Caller,
    incident: FollowedIncident,
    restatement: Statement,
    sendAt?: Date,
  ): Promise<Told> {
    return this.tell(transaction, incident, { caller, kind: 'update', restatement, sendAt });
  }

  /** Holds what is unsent to the incident's new start and end, and tells nobody again. */
  retime(transaction: Transaction, { id, startsAt, expiresAt }: FollowedIncident): Promise<void> {
    return this.repository.retimeThread(transaction, id, startsAt, expiresAt);
  }

  /** A push is never cut short, since it may be the all-clear. */
  prolongPushes(transaction: Transaction, { expiresAt }: FollowedIncident, pushIds: string[]): Promise<void> {
    return this.repository.prolong(transaction, pushIds, expiresAt);
  }

  /** Stops what is unsent of the incident and its pushes, except an all-clear. */
  async withdraw(
    transaction: Transaction,
    caller: Caller,
    incident: FollowedIncident,
    pushIds: string[],
  ): Promise<void> {
    const { id, producerId, topic } = incident;
    for (const threadId of topic ? [id, ...pushIds] : pushIds) {
      await this.followUp(transaction, {
        producerId,
        actor: actorOf(caller),
        referenceIds: [threadId],
        kind: 'cancel',
        silent: true,
        message: 'The incident was deleted.',
      });
    }
  }

  private async tell(
    transaction: Transaction,
    { id, producerId, topic }: FollowedIncident,
    news: Pick<FollowupOrder, 'caller' | 'kind' | 'reason' | 'message' | 'restatement' | 'sendAt'>,
    ownRemarkId?: number,
  ): Promise<Told> {
    if (!topic) return {};
    const others = (await this.repository.of(transaction, [id])).filter((one) => one.id !== ownRemarkId);
    const earlierRemarks = others.map(({ message }) => message);
    return this.followUp(transaction, { producerId, referenceIds: [id], earlierRemarks, ...news });
  }

  /** The board stays open to changes when its thread is closed. */
  private async followUp(transaction: Transaction, order: FollowupOrder): Promise<Told> {
    try {
      const accepted = await this.followups.followUp(transaction, order);
      if (accepted) return { notificationId: accepted.id };
      return { warning: 'topic: its subscribers were not told, since the record of who was warned is gone' };
    } catch (error) {
      if (!(error instanceof Problem && error.code === 'conflict')) throw error;
      return { warning: 'topic: its subscribers were not told, since they have had a cancellation' };
    }
  }
}
