import { Ignores } from '../platform/input/field-registry';
import { Choice, Flag, Nested, Prose, Scalar, Text, Whole } from '../platform/input/fields';
import { readInput } from '../platform/input/read-input';
import { isJsonObject } from '../platform/text/json';
import { SYSTEM_TYPES } from './system-notification.entity';
import type { SystemSearch, Terms } from './system-notifications.repository';
import { SystemMessageView, SystemNotificationView } from './system-views';
import { ifPositive, notBlank, readDate } from '../agent-dialect/agent-values';
import { Limit, Offset, Success } from '../agent-dialect/agent.dto';

const WRAPPER = 'system-notification';
const MESSAGE_EXAMPLE = 'The service is down for maintenance on Sunday.';
const END_EXAMPLE = '2099-01-15T06:00:00Z';

@Ignores('uuid', 'date_created', 'action', 'success', 'status')
abstract class SystemFields {
  abstract type?: string;
  abstract message?: string;
  abstract deactivation_date?: unknown;

  @Scalar('When it begins to show: milliseconds since 1970, or ISO 8601. At once by default.', {
    optional: true,
    example: '2030-01-15T06:00:00Z',
  })
  activation_date?: unknown;

  @Flag('Whether a user may dismiss it; false by default.', { optional: true })
  dismissible?: boolean;

  @Flag('Asks the platform that shows it to refuse logins; false by default.', {
    optional: true,
    example: false,
  })
  logins_disabled?: boolean;

  get terms(): Terms {
    return {
      type: this.type,
      message: notBlank(this.message, 'message'),
      dismissible: this.dismissible,
      loginsDisabled: this.logins_disabled,
      activatesAt: readDate(this.activation_date, 'activation_date'),
      deactivatesAt: readDate(this.deactivation_date, 'deactivation_date'),
    };
  }
}

export class NewSystemNotification extends SystemFields {
  @Choice('Its kind.', SYSTEM_TYPES)
  type!: string;

  @Prose('What it says.', { example: MESSAGE_EXAMPLE })
  message!: string;

  @Scalar('When it stops showing.', { example: END_EXAMPLE })
  deactivation_date!: unknown;
}

export class SystemChanges extends SystemFields {
  @Choice('Its kind.', SYSTEM_TYPES, { optional: true })
  type?: string;

  @Prose('What it says.', { optional: true, example: MESSAGE_EXAMPLE })
  message?: string;

  @Scalar('When it stops showing. A date in the past ends it.', { optional: true, example: END_EXAMPLE })
  deactivation_date?: unknown;

  /** The changes may come bare, or wrapped as answers wrap them. Bare ones win. */
  static read(body: unknown = {}): SystemChanges {
    if (!isJsonObject(body) || !isJsonObject(body[WRAPPER])) return readInput(SystemChanges, body);
    const { [WRAPPER]: wrapped, ...bare } = body;
    return readInput(SystemChanges, { ...wrapped, ...bare });
  }
}

export class SystemQuery {
  @Prose('"true" for only those that are active now.', { optional: true })
  'active-only'?: string;

  @Prose('Only this type. An unknown one matches nothing.', { optional: true })
  type?: string;

  @Limit()
  limit?: number;

  @Offset()
  offset?: number;

  get search(): SystemSearch {
    return {
      activeOnly: this['active-only']?.toLowerCase() === 'true',
      type: this.type?.toLowerCase(),
      limit: ifPositive(this.limit),
      offset: ifPositive(this.offset),
    };
  }
}

export class AdminAnswer extends Success {
  @Text('What was done.')
  action!: string;

  @Text('Always "success".', { example: 'success' })
  status!: string;
}

export class SystemAnswer extends AdminAnswer {
  @Nested('The system notification.', SystemNotificationView)
  'system-notification'!: SystemNotificationView;
}

export class SystemListing extends AdminAnswer {
  @Nested('Oldest first. Their dates are strings.', SystemNotificationView, { list: Infinity })
  'system-messages'!: SystemNotificationView[];

  @Whole('How many match, on all pages.', { example: 1 })
  total!: number;
}

export class SystemTypes extends AdminAnswer {
  @Choice('The kinds of system notification.', SYSTEM_TYPES, { list: SYSTEM_TYPES.length })
  types!: readonly string[];
}

export class SystemMessages {
  @Nested('Oldest first.', SystemMessageView, { list: Infinity })
  'system-messages'!: SystemMessageView[];
}
