import { Dictionary, Flag, Nested, Prose, Text, Whole } from '../platform/input/fields';
import { EXAMPLE_ID } from '../platform/input/standard-fields';
import { PRIORITIES } from '../platform/queue/workload';
import type { JsonObject } from '../platform/text/json';
import type { MessageContent } from '../rendering/bulletin';

class MessageBody {
  @Text('The id by which it is marked as seen or deleted.', { example: EXAMPLE_ID.toUpperCase() })
  id!: string;

  @Whole('When it arrived, or was last followed up. Milliseconds since 1970.', { example: 1894687200000 })
  timestamp!: number;

  @Prose('What it says.', { example: 'The file was shared with you.' })
  text!: string;
}

/** A job's message also has `workspaceId`, `outputDir` and `outputManifest`. */
export class MessageView {
  @Text("Its kind. For a topic's notification, the message type, or AGENT_ALERT_TYPE.", { example: 'data' })
  type!: string;

  @Text('Whose it is.', { example: 'grower' })
  user!: string;

  @Prose("Absent from a job's message.", { optional: true, example: 'File shared' })
  subject?: string;

  @Nested('Its words.', MessageBody)
  message!: MessageBody;

  @Dictionary("The sender's own data, a job's details, or where a topic's notification came from.", {
    optional: true,
  })
  payload?: JsonObject;

  @Flag('Whether mail was asked for.', { optional: true })
  email?: boolean;

  @Text('The template that was asked for.', { optional: true, example: 'blank' })
  email_template?: string | null;

  @Flag('Whether the user has seen it.')
  seen!: boolean;

  @Flag('Always false, since deleted messages are not shown.', { example: false })
  deleted!: boolean;
}

export interface EntryRow {
  id: string;
  username: string;
  messageId: string;
  seen: boolean;
  deleted: boolean;
  createdAt: Date;
  content: MessageContent;
  language: string;
  notificationId: string;
  messageType: string;
  /** What a topic's notification shows in place of its message type. */
  alertType: string | null;
  topic: string | null;
  producerId: string;
  rank: number;
  expiresAt: Date | null;
  followup: 'update' | 'cancel' | null;
  /** Once a message of the agent's routes is followed up, the members that it came with. */
  firstShown: JsonObject | null;
}

function alertMembers(row: EntryRow): JsonObject {
  return {
    subject: row.content.subject,
    email: false,
    email_template: null,
    payload: {
      action: 'alert',
      notificationId: row.notificationId,
      topic: row.topic ?? undefined,
      messageType: row.alertType ? row.messageType : undefined,
      producerId: row.producerId,
      priority: PRIORITIES[row.rank],
      language: row.language,
      expiresAt: row.expiresAt?.getTime(),
      followup: row.followup ?? undefined,
    },
  };
}

/** What came through the agent's own routes has its members ready. A follow-up leaves the sender's data in them. */
function agentMembers({ content, firstShown, followup }: EntryRow): JsonObject | undefined {
  if (!firstShown) return content.data?.agent as JsonObject | undefined;
  return {
    ...firstShown,
    ...('subject' in firstShown && { subject: content.subject }),
    payload: { ...(firstShown.payload as JsonObject), followup },
  };
}

export function messageView(row: EntryRow): MessageView {
  const { id, username, seen, deleted, createdAt, content, messageType } = row;
  return {
    type: row.topic ? (row.alertType ?? messageType) : messageType.replaceAll('_', ' '),
    user: username,
    ...(agentMembers(row) ?? alertMembers(row)),
    message: { id: id.toUpperCase(), timestamp: createdAt.getTime(), text: content.text },
    seen,
    deleted,
  };
}
