import { Injectable } from '@nestjs/common';
import { identityOf } from '../../delivery/addresses';
import { MessagesRepository } from '../../delivery/messages.repository';
import { CandidatesRepository, Subscriber } from '../../notifications/audience/candidates.repository';
import { AlertPreparer, PreparedAlert } from '../../notifications/audience/prepared-alert';
import type { Recipient } from '../../notifications/audience/recipient';
import { NamedPeopleRepository } from '../../notifications/naming/named-people.repository';
import { NotificationsRepository } from '../../notifications/notifications.repository';
import type { Transaction } from '../../platform/database/session';
import { DEFAULT_LANGUAGE } from '../../rendering/languages';
import { recipientOf } from '../followup-recipient';
import { Standing, StandingsRepository } from '../standings.repository';
import { ThreadsRepository } from '../threads.repository';
import type { Reader } from './outlooks';
import { Case, Verdict, WarningJudge } from './warning-judge';
import { wordsFor } from './warning-recipient';

/** One run through the people of a notification that is an agency's warning. */
export interface WarningRun {
  alert: PreparedAlert;
  snapshot: Transaction;
  origins: string[];
  judge: WarningJudge;
  /** Only counts, and changes no standing. */
  isPreview: boolean;
  /** An earlier fan-out may write to the same people meanwhile. They are then left to the next run, which knows of it. */
  isEarly?: boolean;
}

interface Person extends Case {
  subscriber?: Subscriber;
  /** An account that follows the topic, and has no standing that could say who it is. */
  follower?: Recipient;
}

function readerOfAll(language = DEFAULT_LANGUAGE): Reader {
  return { expression: null, features: [], hasAreas: false, language };
}

/** Turns what is decided for each person into recipients. */
@Injectable()
export class WarningRecipients {
  constructor(
    private readonly standings: StandingsRepository,
    private readonly threads: ThreadsRepository,
    private readonly messages: MessagesRepository,
    private readonly notifications: NotificationsRepository,
    private readonly preparer: AlertPreparer,
  ) {}

  begin(alert: PreparedAlert, snapshot: Transaction, isPreview = false): WarningRun {
    const { id, origins } = alert.notification;
    const { messages, notifications, preparer } = this;
    const judge = new WarningJudge(alert, snapshot, { messages, notifications, preparer });
    return { alert, snapshot, isPreview, judge, origins: origins ?? [id] };
  }

  /** Of those who may believe the warning. */
  async known(run: WarningRun, standings: Standing[]): Promise<Recipient[]> {
    const { alert, origins, isPreview } = run;
    const subscribers = await this.subscribers(
      run,
      standings.flatMap(({ subscriptionId }) => subscriptionId ?? []),
    );
    const byId = new Map(subscribers.map((one) => [one.subscriptionId, one]));
    const variants = await this.messages.variantsOf(
      standings.flatMap((one) => (one.consumerId ? [] : one.messageId)),
    );
    const people = standings.map((standing): Person => {
      if (!standing.consumerId)
        return { standing, reader: readerOfAll(variants.get(standing.messageId)?.language) };
      const subscriber = byId.get(standing.subscriptionId ?? '');
      return { standing, subscriber, reader: subscriber };
    });
    const verdicts = await run.judge.judge(people);
    if (!isPreview) {
      const lapsed = standings.filter((_, index) => verdicts[index].decision.change === 'lapsed');
      await this.standings.retire(
        origins,
        { kept: origins.length > 1 ? standings : [], lapsed },
        alert.notification.id,
      );
    }
    return this.recipientsOf(run, people, verdicts);
  }

  /** Those of these subscribers who have no standing, or for whom it was over, and whom it now covers. */
  async newcomers(run: WarningRun, subscriptionIds: string[]): Promise<Recipient[]> {
    const people = (await this.peopleOf(run, subscriptionIds)).filter(
      ({ standing }) => standing?.isOver ?? true,
    );
    return this.recipientsOf(run, people, await run.judge.judge(people));
  }

  /** As `newcomers`, for accounts that follow the whole topic. */
  async followers(run: WarningRun, followers: Recipient[]): Promise<Recipient[]> {
    const people: Person[] = [];
    for (const follower of followers) {
      const standing = await this.standings.ofListed(run.snapshot, run.origins, follower.addresses[0]);
      if (standing?.isOver ?? true)
        people.push({ standing, follower, reader: readerOfAll(follower.language) });
    }
    return this.recipientsOf(run, people, await run.judge.judge(people));
  }

  /**
   * Of subscribers who came, or changed, after the notification went out. They get what they have not been told,
   * and never an end.
   */
  async latecomers(run: WarningRun, subscriptionIds: string[]): Promise<Recipient[]> {
    const { id } = run.alert.notification;
    const all = await this.peopleOf(run, subscriptionIds);
    const judged = await run.judge.judge(all);
    const isOwed = ({ standing, subscriber }: Person, index: number): boolean => {
      const { change } = judged[index].decision;
      if (change !== 'unchanged') return change === 'new' || change === 'changed';
      return !standing?.mayKnow && Boolean(subscriber?.addresses.length);
    };
    const owed = all.flatMap((person, index) =>
      isOwed(person, index) ? { person, verdict: judged[index] } : [],
    );
    const again = new Set(
      owed.flatMap(({ person }) => (person.standing?.shownId === id ? person.standing.person : [])),
    );
    const recipients = await this.recipientsOf(
      run,
      owed.map(({ person }) => person),
      owed.map(({ verdict }) => verdict),
    );
    return recipients.map((one) =>
      Object.assign(one, { isAgain: again.has(one.consumer?.consumerId ?? '') }),
    );
  }

  private async subscribers({ alert, snapshot }: WarningRun, ids: string[]): Promise<Subscriber[]> {
    if (ids.length === 0) return [];
    const subscribers = await new CandidatesRepository(snapshot, alert.notification.topicId).subscribers(ids);
    return subscribers.filter(({ enabled }) => enabled);
  }

  private async peopleOf(run: WarningRun, subscriptionIds: string[]): Promise<Person[]> {
    const subscribers = await this.subscribers(run, subscriptionIds);
    const standings = await this.standings.of(
      run.snapshot,
      run.origins,
      subscribers.map(({ consumerId }) => consumerId),
    );
    return subscribers.map((subscriber) => ({
      subscriber,
      reader: subscriber,
      standing: standings.get(subscriber.consumerId),
    }));
  }

  private async recipientsOf(run: WarningRun, people: Person[], verdicts: Verdict[]): Promise<Recipient[]> {
    const { alert, snapshot, origins } = run;
    const { id, topicId, content } = alert.notification;
    const isRemark = content.followup?.restates === false;
    const told = people.flatMap((person, index) => {
      const words = wordsFor(verdicts[index], person.standing, isRemark);
      return words ? { ...person, words, variant: verdicts[index].past.variant } : [];
    });
    if (told.length === 0) return [];
    const peopleWhere = (is: (one: (typeof told)[number]) => unknown): string[] =>
      told.flatMap((one) => (one.standing && is(one) ? one.standing.person : []));
    const warned = await this.standings.warnedAt(
      origins,
      peopleWhere(({ words }) => !words.covered),
    );
    const heard = await this.standings.heardAt(
      origins,
      peopleWhere(({ words, standing }) => words.unchangedSince && !standing?.isDone),
    );
    const droppedIds = peopleWhere(({ standing, subscriber }) => standing?.consumerId && !subscriber);
    const dropped = await new NamedPeopleRepository(snapshot, topicId).byIds(droppedIds);
    const droppedById = new Map(dropped.map((person) => [person.consumerId, person]));
    // A preview's notification is not stored.
    const firstOriginId = (await this.threads.oldestStored(snapshot, origins)) ?? id;

    return told.flatMap(({ standing, subscriber, follower, words, variant }) => {
      const warnedAt = standing && !words.covered ? (warned.get(standing.person) ?? []) : undefined;
      const person = droppedById.get(standing?.person ?? '');
      const base =
        standing && !follower
          ? recipientOf(alert, { standing, subscriber, person, variant, warnedAt, shown: words.elements })
          : (follower ?? (subscriber && asRecipient(subscriber)));
      if (!base) return [];
      const decidedOn = run.isEarly ? (standing?.shownId ?? null) : undefined;
      const recipient = { ...base, ...words, decidedOn, originId: standing?.originId ?? firstOriginId };
      if (!standing || !words.unchangedSince) return recipient;
      const reached = heard.get(standing.person) ?? new Set();
      const addresses = standing.isDone
        ? []
        : base.addresses.filter((address) => !reached.has(identityOf(address)));
      return { ...recipient, addresses, listed: base.addresses.at(0) };
    });
  }
}

function asRecipient({
  consumerId,
  subscriptionId,
  language,
  timeZone,
  features,
  addresses,
}: Subscriber): Recipient {
  return { consumer: { consumerId, subscriptionId }, language, timeZone, features, addresses, elements: [] };
}
