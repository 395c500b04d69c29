import { Injectable } from '@nestjs/common';
import type { Caller } from '../auth/caller';
import { IncidentFollowupsService } from '../followups/incident-followups.service';
import { Located } from '../platform/http/answers';
import { readRemark } from './incident-reader';
import {
  CreatedFollowupView,
  DeletedView,
  IncidentFollowupView,
  IncidentViews,
  Outcome,
} from './incident-views';
import { IncidentsService, outcomeOf } from './incidents.service';
import { MoxieDates } from './moxie-dates';
import { followupIdIn, MISSING } from './moxie-input';

function locate<T>(body: T, incidentId: string, id: number): Located<T> {
  return new Located(body, 'notifications', incidentId, 'followup', String(id));
}

/** Maps Moxie's requests on follow-ups to the followups module. */
@Injectable()
export class RemarksService {
  constructor(
    private readonly incidents: IncidentsService,
    private readonly followups: IncidentFollowupsService,
    private readonly views: IncidentViews,
    private readonly dates: MoxieDates,
  ) {}

  create(caller: Caller, ident: string, body: unknown): Promise<Located<CreatedFollowupView>> {
    return this.incidents.change(caller, ident, MISSING.parent, async (incident, transaction) => {
      const { remark, warnings } = readRemark(body, this.dates);
      const posted = await this.followups.add(transaction, caller, incident, remark);
      const { id } = posted.followup;
      if (remark.kind === 'cancel' && !incident.topic)
        warnings.push('kind: was ignored, since the incident has no topic; send the all-clear with /push');
      return locate(
        Object.assign({ status: 'created' as const, id }, outcomeOf(posted, warnings)),
        incident.id,
        id,
      );
    });
  }

  update(
    caller: Caller,
    ident: string,
    id: string,
    body: unknown,
  ): Promise<Located<IncidentFollowupView & Outcome>> {
    return this.incidents.change(caller, ident, MISSING.parent, async (incident, transaction) => {
      const followups = await this.followups.of(transaction, [incident.id]);
      const stored = followups.find((followup) => followup.id === followupIdIn(id));
      const { remark, warnings } = readRemark(body, this.dates, stored?.datedAt);
      const posted = await this.followups.edit(transaction, caller, incident, followupIdIn(id), remark);
      if (!posted) throw MISSING.followup();
      if (remark.kind === 'cancel') warnings.push('kind: was ignored, since only a new follow-up can cancel');
      const view = this.views.followup(posted.followup);
      return locate(Object.assign(view, outcomeOf(posted, warnings)), incident.id, view.id);
    });
  }

  delete(caller: Caller, ident: string, id: string): Promise<DeletedView> {
    return this.incidents.change(caller, ident, MISSING.parent, async (incident, transaction) => {
      if (!(await this.followups.remove(transaction, incident, followupIdIn(id)))) throw MISSING.followup();
      return { status: 'deleted' };
    });
  }
}
