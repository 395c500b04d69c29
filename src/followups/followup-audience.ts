import { Injectable } from '@nestjs/common';
import { DeliveriesRepository } from '../delivery/deliveries.repository';
import { Leases } from '../delivery/leases';
import { MessagesRepository } from '../delivery/messages.repository';
import { Audience, Audiences } from '../notifications/audience/audience';
import { CandidatesRepository, Subscriber } from '../notifications/audience/candidates.repository';
import type { PreparedAlert } from '../notifications/audience/prepared-alert';
import { type Headcount, headcountOf, type Recipient } from '../notifications/audience/recipient';
import { SubscriberSearch } from '../notifications/audience/subscriber-search';
import { NamedPeopleRepository } from '../notifications/naming/named-people.repository';
import type { Notification } from '../notifications/notification.entity';
import type { Transaction } from '../platform/database/session';
import { readAhead } from '../platform/text/read-ahead';
import { recipientOf } from './followup-recipient';
import type { FollowupAudienceSpec } from './followup-spec';
import { Standing, StandingsRepository } from './standings.repository';
import { ThreadsRepository } from './threads.repository';
import { WarningRecipients, WarningRun } from './warnings/warning-recipients';

/** One run through a thread's recipients. */
interface Run {
  alert: PreparedAlert;
  spec: FollowupAudienceSpec;
  origins: string[];
  snapshot: Transaction;
  search: SubscriberSearch;
  /** Only counts, and stops nothing. */
  isPreview: boolean;
  /** Set where each person's message is decided from what they were told. */
  warning?: WarningRun;
}

/** Those who have a standing in the thread, and whoever a restatement newly covers. */
@Injectable()
export class FollowupAudience implements Audience {
  readonly kind = 'followup';
  /** The sends under way when each run began. Their people are about to have heard. */
  private readonly underWay = new WeakMap<Notification, string[]>();
  /** The follow-ups whose run began beside an earlier fan-out, and is therefore not their last. */
  private readonly early = new WeakSet<Notification>();

  constructor(
    private readonly threads: ThreadsRepository,
    private readonly standings: StandingsRepository,
    private readonly deliveries: DeliveriesRepository,
    private readonly messages: MessagesRepository,
    private readonly leases: Leases,
    private readonly warnings: WarningRecipients,
    private readonly audiences: Audiences,
  ) {
    audiences.register(this);
  }

  /** It does not wait for an earlier fan-out. It runs again for whoever that one finds. */
  async begin(followup: Notification): Promise<boolean> {
    // What this process has claimed and not begun is given up first, so that those people keep their place.
    await this.leases.refresh();
    this.underWay.set(followup, this.leases.underWay());
    const isEarly = await this.threads.hasOpenFanOut(followup.id);
    if (isEarly) this.early.add(followup);
    return !isEarly;
  }

  recipients(alert: PreparedAlert, snapshot: Transaction): AsyncGenerator<Recipient[]> {
    return this.inOrder(alert, snapshot, false);
  }

  async *headcounts(alert: PreparedAlert, snapshot: Transaction): AsyncGenerator<Headcount[]> {
    const isEnding = alert.bulletin.followup?.kind === 'cancel';
    for await (const recipients of this.inOrder(alert, snapshot, true))
      yield recipients.map((recipient) => ({
        ...headcountOf(recipient),
        needsNoMessage:
          isEnding || recipient.news?.change === 'ended' || recipient.unchangedSince !== undefined,
      }));
  }

  /** An update goes first to those who have heard nothing, and an ending to those who have heard. */
  private async *inOrder(
    alert: PreparedAlert,
    snapshot: Transaction,
    isPreview: boolean,
  ): AsyncGenerator<Recipient[]> {
    const { id, audience, origins } = alert.notification;
    const spec = audience as FollowupAudienceSpec;
    const run = {
      alert,
      spec,
      snapshot,
      isPreview,
      origins: origins ?? [],
      search: new SubscriberSearch(alert, snapshot),
      warning: spec.warning && {
        ...this.warnings.begin(alert, snapshot, isPreview),
        isEarly: this.early.has(alert.notification),
      },
    };
    if (spec.cancels || spec.warning?.isRerun) {
      yield* this.known(run, { haveHeard: true });
      yield* this.known(run, { haveHeard: false });
      return;
    }
    let hasFoundUnheard = false;
    for await (const recipients of this.known(run, { haveHeard: false })) {
      hasFoundUnheard ||= recipients.length > 0;
      yield recipients;
    }
    if (run.warning) yield* this.newlyWarned(run, run.warning);
    else if (!spec.silent && alert.bulletin.followup?.restates) yield* this.newlyCovered(run);
    // While an earlier fan-out keeps turning up people who have heard nothing, the others wait for the next run.
    if (isPreview || !hasFoundUnheard || !(await this.threads.hasOpenFanOut(id, snapshot)))
      yield* this.known(run, { haveHeard: true });
  }

  private async *known(run: Run, { haveHeard }: { haveHeard: boolean }): AsyncGenerator<Recipient[]> {
    const { alert, spec, origins, snapshot, isPreview } = run;
    const { id: followupId, topicId } = alert.notification;
    const underWay = this.underWay.get(alert.notification) ?? [];
    for await (const standings of readAhead(
      this.standings.behind(snapshot, { origins, topicId, followupId, underWay }, haveHeard),
    )) {
      if ((run.warning ?? !spec.cancels) && (await this.threads.isOvertaken(followupId))) return;
      const waiting = standings.filter(({ hasPending }) => hasPending).map(({ person }) => person);
      if (waiting.length > 0 && !isPreview) await this.deliveries.supersede(origins, waiting, followupId);
      if (run.warning) yield await this.warnings.known(run.warning, standings);
      else if (!spec.silent) yield await this.recipientsAmong(run, standings);
    }
  }

  private async recipientsAmong(run: Run, standings: Standing[]): Promise<Recipient[]> {
    const { alert, spec, origins, snapshot, search } = run;
    const variants = await this.messages.variantsOf(standings.map(({ messageId }) => messageId));
    const warned = spec.cancels
      ? await this.standings.warnedAt(
          origins,
          standings.map(({ person }) => person),
        )
      : undefined;
    const known = standings.map((standing) => {
      const variant = variants.get(standing.messageId);
      const isCurrent = spec.statedId !== undefined && standing.shownId >= spec.statedId;
      return {
        standing,
        variant,
        shown: isCurrent && variant?.elements.length ? variant.elements : undefined,
      };
    });

    // Only those whose elements are not known from before are matched again.
    const idsOf = (isShown: boolean): string[] =>
      known.flatMap(({ standing, shown }) =>
        !standing.named && Boolean(shown) === isShown ? (standing.subscriptionId ?? []) : [],
      );
    const unjudged = await new CandidatesRepository(snapshot, alert.notification.topicId).subscribers(
      idsOf(true),
    );
    const judgements: { subscriber: Subscriber; recipient?: Recipient }[] = [
      ...unjudged.map((subscriber) => ({ subscriber })),
      ...(await search.judgementsOf(idsOf(false))),
    ];
    const byId = new Map(judgements.map((judgement) => [judgement.subscriber.subscriptionId, judgement]));
    const isDropped = ({ consumerId, subscriptionId }: Standing): boolean =>
      consumerId !== null && !byId.get(subscriptionId ?? '')?.subscriber.enabled;
    const named = await new NamedPeopleRepository(snapshot, alert.notification.topicId).byIds(
      standings.flatMap((standing) =>
        standing.named || (spec.cancels && isDropped(standing)) ? standing.person : [],
      ),
    );
    const namedById = new Map(named.map((person) => [person.consumerId, person]));

    return known.flatMap(({ standing, variant, shown }) => {
      const { subscriber, recipient: match } = byId.get(standing.subscriptionId ?? '') ?? {};
      const warnedAt = warned && (warned.get(standing.person) ?? []);
      const person = namedById.get(standing.person);
      return recipientOf(alert, { standing, variant, shown, subscriber, person, match, warnedAt }) ?? [];
    });
  }

  private async *newlyWarned({ alert, snapshot, search }: Run, run: WarningRun): AsyncGenerator<Recipient[]> {
    for (const followersOf of this.audiences.topicFollowers)
      yield await this.warnings.followers(run, await followersOf(alert, snapshot));
    for await (const covered of search.recipients()) {
      if (await this.threads.isOvertaken(alert.notification.id)) return;
      yield await this.warnings.newcomers(
        run,
        covered.flatMap(({ consumer }) => consumer?.subscriptionId ?? []),
      );
    }
  }

  private async *newlyCovered({ origins, snapshot, search }: Run): AsyncGenerator<Recipient[]> {
    const originId = await this.threads.oldestStored(snapshot, origins);
    for await (const covered of search.recipients()) {
      const ids = covered.flatMap(({ consumer }) => consumer?.consumerId ?? []);
      const known = await this.standings.among(snapshot, origins, ids);
      yield covered
        .filter(({ consumer }) => !known.has(consumer?.consumerId ?? ''))
        .map((recipient) => Object.assign(recipient, { originId }));
    }
  }
}
