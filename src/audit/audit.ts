import { Injectable } from '@nestjs/common';
import type { Caller } from '../auth/caller';
import type { Session } from '../platform/database/session';
import { Page } from '../platform/http/answers';
import type { Action, Subject } from './actions';
import { type Actor, actorOf } from './actor';
import type { AuditEntryView, AuditFilter } from './audit.dto';
import { AuditRepository, type ShownEntry } from './audit.repository';

function viewOf({
  id,
  at,
  actor,
  action,
  subject,
  actorName,
  subjectName,
  headline,
}: ShownEntry): AuditEntryView {
  return {
    id,
    at,
    actor: { name: actorName ?? undefined, ...actor },
    action,
    subject: { ...subject, name: subject.name ?? subjectName ?? undefined, headline: headline ?? undefined },
  };
}

/** The trail of who did what. A notification is recorded by the statement that stores it. */
@Injectable()
export class Audit {
  constructor(private readonly entries: AuditRepository) {}

  /** Give the act's own transaction, so that neither is stored without the other. */
  record(session: Session, by: Caller | Actor, action: Action, subject: Subject): Promise<void> {
    return this.entries.add(session, 'role' in by ? actorOf(by) : by, action, subject);
  }

  async list(filter: AuditFilter): Promise<Page<AuditEntryView>> {
    return Page.of(await this.entries.list(filter, filter.size + 1), filter).map(viewOf);
  }
}
