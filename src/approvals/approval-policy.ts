import { Injectable } from '@nestjs/common';
import { type Caller, operatorOf } from '../auth/caller';
import type { Operator } from '../auth/operator.entity';
import { OperatorsRepository } from '../auth/operators.repository';
import { TopicsRepository } from '../capabilities/topics.repository';
import type { TopicAudienceSpec } from '../notifications/audience/topic-audience';
import { NotificationsRepository } from '../notifications/notifications.repository';
import type { Draft } from '../notifications/publisher';
import { draftOf } from '../review/rehearsal';
import type { ReviewView } from '../review/review.dto';
import { ReviewService } from '../review/review.service';

export interface Need {
  sender: Operator;
  topic: string;
  above: number;
  people: number;
  approvers: number;
}

/** Who subscribes or is in a group by then cannot be counted now. */
function mayGrow({ sendAt, audience }: Draft): boolean {
  if (!sendAt || sendAt <= new Date() || audience?.kind !== 'topic') return false;
  const { subscribers, to } = audience as TopicAudienceSpec;
  return subscribers || (to !== undefined && (to.everyone || to.groups.length > 0));
}

/** Decides what must wait for a second operator. */
@Injectable()
export class ApprovalPolicy {
  constructor(
    private readonly topics: TopicsRepository,
    private readonly notifications: NotificationsRepository,
    private readonly operators: OperatorsRepository,
    private readonly reviews: ReviewService,
  ) {}

  /** Undefined if it may go at once. Only a review gives `counted`, to spare a second count. */
  async needOf(caller: Caller, draft: Draft, counted?: number): Promise<Need | undefined> {
    const sender = operatorOf(caller);
    if (!sender || !draft.topic || draft.content.followup?.kind === 'cancel') return undefined;
    const above = (await this.topics.find(draft.topic.id))?.approvalAbove ?? undefined;
    if (above === undefined) return undefined;

    // An update also goes to those whom the original has yet to find.
    const unsent = (await this.notifications.notFannedOut(draft.origins ?? [])).map(draftOf);
    let people = counted ?? (await this.reviews.countPeople(draft));
    for (const original of unsent) people = Math.max(people, await this.reviews.countPeople(original));
    if (people <= above && ![draft, ...unsent].some(mayGrow)) return undefined;

    const topic = draft.topic.name;
    const approvers = (await this.operators.approversOf(topic)).filter(({ id }) => id !== sender.id);
    return { sender, topic, above, people, approvers: approvers.length };
  }

  /** A review that also says whether this caller's sending would wait. */
  async review(caller: Caller, draft: Draft): Promise<ReviewView> {
    const review = await this.reviews.review(draft);
    const need = await this.needOf(caller, draft, review.people.total);
    review.approval = need && { above: need.above, approvers: need.approvers };
    return review;
  }
}
