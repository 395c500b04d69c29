import { Injectable } from '@nestjs/common';
import { InboxAccess } from '../../agent-dialect/inbox-access';
import type { StreamGrant } from '../../auth/caller';
import { Problem } from '../../platform/errors/problem';
import { Slots } from '../../platform/queue/slots';
import type { UsersNotification } from '../../system-notifications/system-notifications.repository';
import { SystemNotificationsService } from '../../system-notifications/system-notifications.service';
import { InboxRepository } from '../inbox.repository';
import { EntryRow, messageView } from '../message-view';
import { Change, PositionsRepository } from '../positions.repository';

export interface StreamEvent {
  event: string;
  data: object;
  id?: number;
}

export interface Standing {
  total: number;
  unseen: number;
  system: UsersNotification[];
}

/** A broadcast wakes every stream at once, and must leave connections for requests and sending. */
const QUERIES_AT_A_TIME = 4;
const MOST_IDS_IN_AN_EVENT = 500;

/** Neighbours of one kind, so that one query loads their messages or one event names them all. */
function runsOf(changes: Change[]): Change[][] {
  const runs: Change[][] = [];
  for (const change of changes) {
    const run = runs.at(-1);
    if (run?.[0].kind === change.kind && run.length < MOST_IDS_IN_AN_EVENT) run.push(change);
    else runs.push([change]);
  }
  return runs;
}

/** Reads what streams have to tell. No connection or slot is held while a reader is waited for. */
@Injectable()
export class StreamSource {
  private readonly slots = new Slots(QUERIES_AT_A_TIME);

  constructor(
    private readonly positions: PositionsRepository,
    private readonly entries: InboxRepository,
    private readonly system: SystemNotificationsService,
    private readonly access: InboxAccess,
  ) {}

  /** Where a stream that begins now stands. */
  head(grant: StreamGrant): Promise<{ position: number; key: string }> {
    return this.inSlot(async () => {
      if (!(await this.access.stillHolds(grant)))
        throw new Problem(
          'unauthenticated',
          'The token that this ticket was got with has expired or was revoked.',
        );
      await this.positions.assign(grant.username);
      return this.positions.head(grant.username);
    });
  }

  /** Undefined once the grant is revoked. That is asked last, so nothing that came after it is told. */
  changesAfter(
    grant: StreamGrant,
    position: number,
  ): Promise<{ changes: Change[]; hasMore: boolean } | undefined> {
    return this.inSlot(async () => {
      await this.positions.assign(grant.username);
      const found = await this.positions.changesAfter(grant.username, position);
      return (await this.access.stillHolds(grant)) ? found : undefined;
    });
  }

  async *eventsOf(username: string, changes: Change[]): AsyncGenerator<StreamEvent> {
    for (const run of runsOf(changes)) {
      const { kind, position } = run[run.length - 1];
      if (kind === 'message') yield* this.messagesOf(username, run);
      else yield { event: kind, id: position, data: { uuids: run.map(({ id }) => id.toUpperCase()) } };
    }
  }

  standing(username: string): Promise<Standing> {
    return this.inSlot(async () => ({
      ...(await this.entries.count({ username })),
      system: await this.system.pending(username),
    }));
  }

  private async *messagesOf(username: string, run: Change[]): AsyncGenerator<StreamEvent> {
    const byId = new Map(run.map((change) => [change.id, change]));
    const batches = this.entries.load(username, byId.keys());
    for (;;) {
      const batch: IteratorResult<EntryRow[]> = await this.inSlot(() => batches.next());
      if (batch.done) return;
      for (const row of batch.value) {
        const change = byId.get(row.id);
        // Words that a follow-up has just brought will come under a position of their own.
        if (change?.messageId === row.messageId)
          yield { event: 'message', id: change.position, data: messageView(row) };
      }
    }
  }

  private inSlot<T>(work: () => Promise<T>): Promise<T> {
    return this.slots.run(work, false);
  }
}
