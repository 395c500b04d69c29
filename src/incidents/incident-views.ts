import type { IncidentFollowupEntity } from '../followups/incident-followup.entity';
import { Dictionary, Nested, Prose, Text, Whole } from '../platform/input/fields';
import { EXAMPLE_ID, Identifier, TopicName, Warnings } from '../platform/input/standard-fields';
import { FOLLOWUP_EXAMPLE, INCIDENT_EXAMPLE } from './incident.dto';
import type { PublicIncident } from './incident.entity';
import { EXAMPLE_DATE, MoxieDates } from './moxie-dates';

function linksTo(href: string): { self: { href: string } } {
  return { self: { href } };
}

class Linked {
  @Dictionary('Its own path, as HAL gives it.', { example: linksTo(`/notifications/${EXAMPLE_ID}`) })
  _links!: object;
}

/** What the answer to a change holds beside its subject. */
export class Outcome {
  @Identifier('If subscribers are told, the producer notification that has the progress.', { optional: true })
  notificationId?: string;

  @Warnings()
  warnings?: string[];
}

export class IncidentFollowupView extends Linked {
  @Whole("The follow-up's id.", { example: 1 })
  id!: number;

  @Prose('What has changed.', { example: FOLLOWUP_EXAMPLE.message })
  message!: string;

  @Text('Its date, in MOXIE_TIME_ZONE.', { example: EXAMPLE_DATE })
  timestamp!: string;
}

export class IncidentView extends Linked {
  @Identifier("The incident's id.")
  ident!: string;

  @Identifier('The same as `ident`.')
  uuid!: string;

  @Prose('What has happened.', { example: INCIDENT_EXAMPLE.message })
  message!: string;

  @Text('Its start, in MOXIE_TIME_ZONE.', { example: EXAMPLE_DATE })
  timestamp!: string;

  @Text('Its end, in MOXIE_TIME_ZONE.', { example: '2030-01-15T07:00:00' })
  expires!: string;

  @Text('A link to more.', { optional: true, example: 'https://example.org/library' })
  url?: string;

  @Text('Its kind.', { optional: true, example: INCIDENT_EXAMPLE.label })
  label?: string;

  @TopicName('The topic whose subscribers are told.', { optional: true })
  topic?: string;

  @Nested('By their dates.', IncidentFollowupView, { list: Infinity })
  followups!: IncidentFollowupView[];

  @Dictionary('Holds `followups` again, if there are any.', { optional: true, example: { followups: [] } })
  _embedded?: { followups: IncidentFollowupView[] };
}

export class BoardView extends Linked {
  @Nested('In the order of their posting.', IncidentView, { list: Infinity })
  notifications!: IncidentView[];

  @Dictionary('Holds `notifications` again.', { example: { notifications: [] } })
  _embedded!: { notifications: IncidentView[] };
}

export class CreatedIncidentView extends Outcome {
  @Text('Always `created`.', { example: 'created' })
  status!: 'created';

  @Identifier("The incident's id.")
  ident!: string;
}

export class CreatedFollowupView extends Outcome {
  @Text('Always `created`.', { example: 'created' })
  status!: 'created';

  @Whole("The follow-up's id.", { example: 1 })
  id!: number;
}

export class DeletedView {
  @Text('Always `deleted`.', { example: 'deleted' })
  status!: 'deleted';
}

/** Words incidents as both Moxie's specification and its server did. */
export class IncidentViews {
  private readonly root: string;

  constructor(
    publicUrl: string,
    private readonly dates: MoxieDates,
  ) {
    this.root = `${new URL(publicUrl).pathname.replace(/\/$/, '')}/notifications/`;
  }

  followup({ id, incidentId, message, datedAt }: IncidentFollowupEntity): IncidentFollowupView {
    const _links = linksTo(`${this.root}${incidentId}/followup/${id}`);
    return { id, message, timestamp: this.dates.write(datedAt), _links };
  }

  incident(incident: PublicIncident, rows: IncidentFollowupEntity[] = []): IncidentView {
    const { id, message, startsAt, expiresAt, url, label, topic } = incident;
    const followups = rows.map((row) => this.followup(row));
    return {
      ident: id,
      uuid: id,
      message,
      timestamp: this.dates.write(startsAt),
      expires: this.dates.write(expiresAt),
      url: url ?? undefined,
      label: label ?? undefined,
      topic: topic ?? undefined,
      followups,
      _links: linksTo(this.root + id),
      _embedded: followups.length > 0 ? { followups } : undefined,
    };
  }

  board(notifications: IncidentView[]): BoardView {
    return { notifications, _embedded: { notifications }, _links: linksTo(this.root) };
  }
}
