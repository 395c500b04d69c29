import { EndingReason } from '../followups/followup.dto';
import { InfoElementInput } from '../notifications/notification.dto';
import { Ignores } from '../platform/input/field-registry';
import { Choice, Nested, Prose, Scalar, Text } from '../platform/input/fields';
import { TopicName } from '../platform/input/standard-fields';
import { LIMITS } from '../platform/limits';
import { PRIORITIES, type Priority } from '../platform/queue/workload';
import { type Followup, FOLLOWUP_KINDS } from '../rendering/bulletin';
import { EXAMPLE_DATE } from './moxie-dates';

const DATE = { optional: true, example: EXAMPLE_DATE };
export const INCIDENT_EXAMPLE = { message: 'The library is closed by a gas leak.', label: 'security' };
export const FOLLOWUP_EXAMPLE = { message: 'The fire service is on site.' };

@Ignores('ident', 'uuid', 'followups', '_links', '_embedded')
export class IncidentInput {
  @Prose('What has happened. Required for a new incident.', {
    optional: true,
    example: INCIDENT_EXAMPLE.message,
  })
  message?: string;

  @Scalar('When it appears on the board; now by default. Without a zone it is in MOXIE_TIME_ZONE.', DATE)
  timestamp?: unknown;

  @Scalar('When it leaves the board; in an hour by default.', DATE)
  expires?: unknown;

  @Text('An http(s) link to more. Null or an empty text removes it.', {
    optional: true,
    example: 'https://example.org/library',
    maxLength: LIMITS.addressLength,
  })
  url?: string;

  @Text('Its kind. Null or an empty text removes it.', { optional: true, example: INCIDENT_EXAMPLE.label })
  label?: string;

  @TopicName("Also tells this topic's matching subscribers. It cannot be changed.", { optional: true })
  topic?: string;

  @Nested('With a topic: what happened, and where. It is not shown on the board.', InfoElementInput, {
    optional: true,
    list: LIMITS.infoElements,
  })
  infoElements?: InfoElementInput[];

  @Choice('With a topic: `normal` by default.', PRIORITIES, { optional: true, example: 'normal' })
  priority?: Priority;
}

@Ignores('id', '_links')
export class IncidentFollowupInput {
  @Prose('What has changed.', { example: FOLLOWUP_EXAMPLE.message })
  message!: string;

  @Scalar('Its date; now by default. Without a zone it is in MOXIE_TIME_ZONE.', DATE)
  timestamp?: unknown;

  @Choice("For a new follow-up with a topic: `cancel` is the subscribers' all-clear.", FOLLOWUP_KINDS, {
    optional: true,
    example: 'update',
  })
  kind?: Followup['kind'];

  @EndingReason()
  reason?: Followup['reason'];
}

export class BoardQuery {
  @Prose('`true`, `True`, `t` or `1` lists past and future incidents too.', { optional: true })
  history?: string;
}
