import { Injectable } from '@nestjs/common';
import { IncidentFollowupsService } from '../followups/incident-followups.service';
import { Coalescer, ONE_AT_A_TIME } from '../platform/database/coalescer';
import { Database } from '../platform/database/database';
import type { Session } from '../platform/database/session';
import { grouped } from '../platform/text/grouped';
import { IncidentView, IncidentViews } from './incident-views';
import type { PublicIncident } from './incident.entity';
import { IncidentsRepository } from './incidents.repository';
import { followupIdIn, incidentIdIn, MISSING } from './moxie-input';
import { TaggedJson } from './tagged-json';

const HISTORY_ON = ['true', 'True', 't', '1'];

type Listing = 'ongoing' | 'history';

interface Shown {
  view: IncidentView;
  json: TaggedJson;
}

/** The public reads. A crowd shares a few queries, and still each answer is as of its request. */
@Injectable()
export class BoardService {
  private readonly kept = new Map<Listing, { fingerprint: string; json: TaggedJson }>();
  // Apart, so that a long history never holds up what is going on.
  private readonly lists = {
    ongoing: Coalescer.shared(() => this.readList('ongoing')),
    history: Coalescer.shared(() => this.readList('history')),
  };
  private readonly singles = Coalescer.byKey(
    (ids) => this.readSingles(ids),
    ({ view }) => view.ident,
    ONE_AT_A_TIME,
  );

  constructor(
    private readonly database: Database,
    private readonly incidents: IncidentsRepository,
    private readonly followups: IncidentFollowupsService,
    private readonly views: IncidentViews,
  ) {}

  list(history = ''): Promise<TaggedJson> {
    const listing = HISTORY_ON.includes(history) ? 'history' : 'ongoing';
    return this.lists[listing].run();
  }

  async incident(ident: string): Promise<TaggedJson> {
    const shown = await this.find(ident);
    if (!shown) throw MISSING.incident();
    return shown.json;
  }

  async followup(ident: string, id: string): Promise<TaggedJson> {
    const shown = await this.find(ident);
    if (!shown) throw MISSING.parent();
    const followup = shown.view.followups.find((one) => one.id === followupIdIn(id));
    if (!followup) throw MISSING.followup();
    return new TaggedJson(followup);
  }

  private async find(ident: string): Promise<Shown | undefined> {
    const id = incidentIdIn(ident);
    return id ? this.singles.run(id) : undefined;
  }

  private async readList(listing: Listing): Promise<TaggedJson> {
    const at = listing === 'ongoing' ? new Date() : undefined;
    const kept = this.kept.get(listing);
    if (kept && kept.fingerprint === (await this.incidents.fingerprint(this.database, at))) return kept.json;
    const fresh = await this.database.snapshot(async (snapshot) => {
      const views = await this.viewsOf(snapshot, await this.incidents.list(snapshot, at));
      return {
        fingerprint: await this.incidents.fingerprint(snapshot, at),
        json: new TaggedJson(this.views.board(views)),
      };
    });
    this.kept.set(listing, fresh);
    return fresh.json;
  }

  private async readSingles(ids: string[]): Promise<Shown[]> {
    const views = await this.viewsOf(this.database, await this.incidents.find(ids));
    return views.map((view) => ({ view, json: new TaggedJson(view) }));
  }

  private async viewsOf(session: Session, incidents: PublicIncident[]): Promise<IncidentView[]> {
    const followups = grouped(
      await this.followups.of(
        session,
        incidents.map(({ id }) => id),
      ),
      ({ incidentId }) => incidentId,
      (followup) => followup,
    );
    return incidents.map((incident) => this.views.incident(incident, followups.get(incident.id)));
  }
}
