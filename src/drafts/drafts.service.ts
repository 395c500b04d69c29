import { Injectable } from '@nestjs/common';
import { Audit } from '../audit/audit';
import { type Caller, operatorOf } from '../auth/caller';
import { topicLimitOf } from '../auth/topic-permission';
import { NotificationReader } from '../notifications/notification-reader';
import type { Transaction } from '../platform/database/session';
import { found, invalid, Problem, quote } from '../platform/errors/problem';
import { Located, Page } from '../platform/http/answers';
import { LIMITS } from '../platform/limits';
import { isJsonObject } from '../platform/text/json';
import type { DraftFilter, DraftInput, DraftView } from './draft.dto';
import type { DraftEntity } from './draft.entity';
import { type Author, type DraftFields, DraftsRepository } from './drafts.repository';

const TOPIC_PATH = 'request.notification.topic';

function authorOf(caller: Caller): Author {
  return { operatorId: operatorOf(caller)?.id ?? null, topics: topicLimitOf(caller) };
}

function viewOf({ id, name, request, validForMinutes, updatedAt }: DraftEntity): DraftView {
  return { id, name: name ?? undefined, request, validForMinutes: validForMinutes ?? undefined, updatedAt };
}

@Injectable()
export class DraftsService {
  constructor(
    private readonly drafts: DraftsRepository,
    private readonly reader: NotificationReader,
    private readonly audit: Audit,
  ) {}

  async list(caller: Caller, filter: DraftFilter): Promise<Page<DraftView>> {
    return Page.of(await this.drafts.list(authorOf(caller), filter), filter).map(viewOf);
  }

  async get(caller: Caller, id: string): Promise<DraftView> {
    return viewOf(found(await this.drafts.find(authorOf(caller), id), 'draft'));
  }

  async create(caller: Caller, input: DraftInput): Promise<Located<DraftView>> {
    const fields = await this.read(caller, input);
    return this.drafts.changing(async (transaction) => {
      await this.assertRoomFor(transaction, fields);
      const draft = await this.drafts.insert(transaction, fields);
      await this.record(transaction, caller, 'saved-alert.create', draft);
      return new Located(viewOf(draft), 'admin', 'drafts', draft.id);
    });
  }

  async replace(caller: Caller, id: string, input: DraftInput): Promise<DraftView> {
    const fields = await this.read(caller, input);
    return this.drafts.changing(async (transaction) => {
      const before = found(await this.drafts.find(authorOf(caller), id, transaction), 'draft');
      if (before.name !== null && fields.name === null)
        throw invalid('name', 'is required for a saved alert');
      await this.assertRoomFor(transaction, fields, id);
      const draft = found(await this.drafts.update(transaction, id, fields), 'draft');
      await this.record(transaction, caller, 'saved-alert.change', draft);
      return viewOf(draft);
    });
  }

  delete(caller: Caller, id: string): Promise<void> {
    return this.drafts.changing(async (transaction) => {
      const draft = found(await this.drafts.find(authorOf(caller), id, transaction), 'draft');
      await this.drafts.delete(transaction, id);
      await this.record(transaction, caller, 'saved-alert.delete', draft);
    });
  }

  private async read(caller: Caller, { name, request, validForMinutes }: DraftInput): Promise<DraftFields> {
    const topic = (isJsonObject(request.notification) ? request.notification.topic : undefined) ?? null;
    if (topic !== null && typeof topic !== 'string') throw invalid(TOPIC_PATH, 'must be text');
    if (topic === null && name) throw invalid(TOPIC_PATH, 'is required for a saved alert');
    if (topic !== null) await this.reader.topicFor(caller, topic, TOPIC_PATH);
    const operatorId = name ? null : authorOf(caller).operatorId;
    return { name: name ?? null, operatorId, topic, request, validForMinutes: validForMinutes ?? null };
  }

  private async assertRoomFor(transaction: Transaction, fields: DraftFields, ownId?: string): Promise<void> {
    const { count, isNameTaken } = await this.drafts.othersLike(transaction, fields, ownId);
    if (isNameTaken)
      throw new Problem('duplicate', `This topic has a saved alert called ${quote(fields.name)}.`);
    const limit = fields.name ? 'savedAlerts' : 'operatorDrafts';
    if (count >= LIMITS[limit])
      throw new Problem('conflict', `At most ${LIMITS[limit]} are kept (${limit}). Delete one first.`);
  }

  /** Others will send a saved alert's words, so it matters who wrote them. A draft is its author's own affair. */
  private async record(
    transaction: Transaction,
    caller: Caller,
    action: `saved-alert.${'create' | 'change' | 'delete'}`,
    { id, name, topic }: DraftEntity,
  ): Promise<void> {
    if (name && topic)
      await this.audit.record(transaction, caller, action, { type: 'saved-alert', id, name, topic });
  }
}
