import { Injectable } from '@nestjs/common';
import { Coalescer } from '../platform/database/coalescer';
import { Database } from '../platform/database/database';
import { PRIORITIES } from '../platform/queue/workload';
import { AttachmentReference, Variant } from '../rendering/bulletin';
import { Attachment, OutgoingMessage } from './channel';
import { MessageEntity } from './message.entity';

type StoredMessage = MessageEntity & { rank: number; threadKey: string };

@Injectable()
export class MessagesRepository {
  private readonly byId = Coalescer.byKey(
    (ids) =>
      this.database.rows<StoredMessage>(
        `SELECT m.id, m.notification_id AS "notificationId", m.variant, m.content, n.rank, coalesce(n.origins[1], n.id) AS "threadKey"
         FROM message m JOIN notification n ON n.id = m.notification_id WHERE m.id = ANY($1)`,
        [ids],
      ),
    ({ id }) => id,
  );

  constructor(private readonly database: Database) {}

  async variantsOf(ids: string[]): Promise<Map<string, Variant>> {
    const rows = await this.database.rows<Pick<MessageEntity, 'id' | 'variant'>>(
      'SELECT id, variant FROM message WHERE id = ANY($1)',
      [[...new Set(ids)]],
    );
    return new Map(rows.map(({ id, variant }) => [id, variant]));
  }

  find(id: string): Promise<StoredMessage | undefined> {
    return this.byId.run(id);
  }

  async loadForSending(id: string): Promise<OutgoingMessage> {
    const message = await this.find(id);
    if (!message) throw new Error('The message has been deleted.');
    const { notificationId, threadKey, variant, content, rank } = message;
    const attachments = await this.attachmentsOf(notificationId, content.attachments);
    return {
      ...content,
      notificationId,
      threadKey,
      variant,
      attachments,
      language: variant.language,
      priority: variant.priority ?? PRIORITIES[rank],
    };
  }

  private async attachmentsOf(
    notificationId: string,
    references: AttachmentReference[],
  ): Promise<Attachment[]> {
    if (references.length === 0) return [];
    const { elements } = await this.database.one<{ elements: { resources: { content: string }[] }[] }>(
      `SELECT content -> 'infoElements' AS elements FROM notification WHERE id = $1`,
      [notificationId],
    );
    return references.map(({ element, resource, filename, mediaType }) => ({
      filename,
      mediaType,
      content: Buffer.from(elements[element].resources[resource].content, 'base64'),
    }));
  }
}
