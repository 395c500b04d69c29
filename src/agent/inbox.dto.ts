import { InboxFilter, InboxPage, SORT_FIELDS } from '../inbox/inbox-filter';
import { MessageView } from '../inbox/message-view';
import { invalid } from '../platform/errors/problem';
import { Choice, Dictionary, Flag, Nested, Prose, Scalar, Text, Whole } from '../platform/input/fields';
import { LIMITS } from '../platform/limits';
import type { JsonObject } from '../platform/text/json';
import { SystemCounts, SystemMessageView } from '../system-notifications/system-views';
import { ifPositive, readDate } from '../agent-dialect/agent-values';
import { Limit, Offset, UserInput } from '../agent-dialect/agent.dto';
import { emailFilterOf } from '../agent-dialect/user-details';

export class CountQuery extends UserInput {
  @Prose('"true" for seen messages only. Any other value means unseen ones.', { optional: true })
  seen?: string;

  @Prose('Only this type. In a listing, "new" means unseen messages of any type.', { optional: true })
  filter?: string;

  filterFor(username: string): InboxFilter {
    const seen = this.seen === undefined ? undefined : this.seen.toLowerCase() === 'true';
    return { username, seen, type: this.filter };
  }
}

export class MessagesQuery extends CountQuery {
  @Limit()
  limit?: number;

  @Offset()
  offset?: number;

  @Choice('timestamp by default.', SORT_FIELDS, { optional: true, aliases: ['sort-field'] })
  sortField?: InboxPage['sortField'];

  @Choice('desc by default.', ['asc', 'desc'], { optional: true, aliases: ['sort-dir'] })
  sortDir?: InboxPage['sortDir'];

  get page(): InboxPage {
    const { sortField = 'timestamp', sortDir = 'desc' } = this;
    return { sortField, sortDir, limit: ifPositive(this.limit), offset: ifPositive(this.offset) };
  }

  override filterFor(username: string): InboxFilter {
    return this.filter?.toLowerCase() === 'new' ? { username, seen: false } : super.filterFor(username);
  }
}

export class BulkFilter extends UserInput {
  @Text('Only this type.', { optional: true, aliases: ['filter'] })
  type?: string;

  @Prose('Only those with this subject, or this text.', { optional: true, maxLength: LIMITS.wordingLength })
  subject?: string;

  @Prose('Only those with this text.', { optional: true, maxLength: LIMITS.wordingLength })
  message?: string;

  @Flag('Only seen, or only unseen ones.', { optional: true })
  seen?: boolean;

  @Scalar('Only those from before this date.', { optional: true })
  'created-before'?: unknown;

  @Scalar('True or false: only those for which mail was asked, or was not. Any other value is ignored.', {
    optional: true,
  })
  email?: unknown;

  @Text('Only those that named this template.', { optional: true })
  email_template?: string;

  filterFor(username: string, payload?: JsonObject): InboxFilter {
    const { type, subject, message, seen, email_template } = this;
    const email = emailFilterOf(this.email);
    const createdBefore = readDate(this['created-before'], 'created-before');
    const shown = Object.entries({ email, email_template, payload }).filter(([, one]) => one !== undefined);
    const shows = shown.length > 0 ? Object.fromEntries(shown) : undefined;
    return { username, type, subject, text: message, seen, createdBefore, shows };
  }
}

export class MarkAllInput extends BulkFilter {
  @Dictionary('Only those whose payload holds these members.', { optional: true })
  payload?: JsonObject;

  override filterFor(username: string): InboxFilter {
    return super.filterFor(username, this.payload);
  }
}

export class LatestMessages {
  @Text('How many match, on all pages.', { example: '1' })
  total!: string;

  @Nested('The messages.', MessageView, { list: Infinity })
  messages!: MessageView[];
}

export class Messages extends LatestMessages {
  @Nested('As GET /system/messages gives them.', SystemMessageView, { list: Infinity })
  'system-messages'!: SystemMessageView[];
}

export class Counts extends SystemCounts {
  @Whole("The user's messages that match.", { example: 12 })
  'user-total'!: number;
}

export class StreamQuery extends UserInput {
  @Prose('From POST /stream/tickets, in place of the Authorization header.', { optional: true })
  ticket?: string;

  @Prose('Where to resume, for a reader that cannot send Last-Event-ID. The header wins.', { optional: true })
  lastEventId?: string;

  positionAfter(header?: string): number | undefined {
    const id = header || this.lastEventId;
    if (id && !/^\d{1,16}$/.test(id)) throw invalid('Last-Event-ID', 'is not an id that this stream gave');
    return id ? Number(id) : undefined;
  }
}

export class TicketView {
  @Prose('Goes in the query string of GET /stream.', { example: 'eyJ1c2VybmFtZSI6Imdyb3dlciJ9.c2lnbmF0dXJl' })
  ticket!: string;

  @Text('Whose stream it opens.', { example: 'grower' })
  user!: string;

  @Text('Until when it opens one. An open stream goes on.', { example: '2030-01-15T06:01:00.000Z' })
  expiresAt!: string;
}
