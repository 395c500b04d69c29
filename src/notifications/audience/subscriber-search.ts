import { Address } from '../../delivery/addresses';
import { boxFromColumns } from '../../geocodes/box-columns';
import type { Box } from '../../matching/geometry/box';
import { Verdict } from '../../matching/matcher';
import { AlertPlace } from '../../matching/places';
import { Transaction } from '../../platform/database/session';
import { grouped } from '../../platform/text/grouped';
import { readAhead } from '../../platform/text/read-ahead';
import { inSlices, mapInSteps } from '../../platform/time/steps';
import type { Naming } from '../naming/naming';
import { AreaJudge } from './area-judge';
import type { Counting, Headcount, Recipient } from './recipient';
import { CandidateArea, CandidatesRepository, Subscriber } from './candidates.repository';
import { type Cohort, CohortsRepository } from './cohorts.repository';
import { PreparedAlert } from './prepared-alert';

/** Sending starts after the first batch, while a count gains from fewer round trips. */
const AREAS_AT_A_TIME = { sending: 1000, counting: 2500 };
/** Each subscription may touch every place, so an alert with very many takes fewer at a time. */
const MOST_PAIRS_AT_A_TIME = 1_000_000;
const PUT_OFF_AT_A_TIME = 20;
/** Each is judged by itself, so one who has more areas has several to a plot. */
const MOST_PLOTS = 16;

/** The alert's places that each subscription touches, by its id. */
type Touched = Map<string, AlertPlace[]>;

export interface Judgement extends Verdict {
  subscriber: Subscriber;
  /** Absent if the subscription has no areas. */
  touched?: AlertPlace[];
  /** Absent if they are not to be told. */
  recipient?: Recipient;
}

/** One of a subscription's areas, and the alert's places that touch it. */
export interface Plot {
  index: number;
  /** Undefined for a code that has no shape. */
  boxes: (Box | undefined)[];
  places: AlertPlace[];
}

/** Regroups batches so that no subscription's areas are split between two. */
async function* bySubscription(batches: AsyncIterable<CandidateArea[]>): AsyncGenerator<CandidateArea[]> {
  let carried: CandidateArea[] = [];
  for await (const batch of batches) {
    const areas = carried.concat(batch);
    const lastId = areas[areas.length - 1].subscriptionId;
    carried = areas.splice(areas.findLastIndex(({ subscriptionId }) => subscriptionId !== lastId) + 1);
    if (areas.length > 0) yield areas;
  }
  if (carried.length > 0) yield carried;
}

/** Holds an alert against its topic's subscriptions. Sending, previewing and explaining all come through here. */
export class SubscriberSearch {
  private readonly candidates: CandidatesRepository;
  private readonly areas: AreaJudge;

  constructor(
    private readonly alert: PreparedAlert,
    private readonly snapshot: Transaction,
  ) {
    this.candidates = new CandidatesRepository(snapshot, alert.notification.topicId);
    this.areas = new AreaJudge(alert.places, this.candidates);
  }

  /** Those whose areas take long to judge come last, so that nobody waits for them. */
  async *recipients(): AsyncGenerator<Recipient[]> {
    const putOff: string[] = [];
    yield* this.recipientsAmong(this.touchedAreas(AREAS_AT_A_TIME.sending, putOff));
    for await (const subscribers of this.candidates.withoutAreas())
      yield recipientsIn(await this.judge(subscribers, new Map()));
    while (putOff.length > 0)
      yield* this.recipientsAmong(this.touchedOf(putOff.splice(0, PUT_OFF_AT_A_TIME)));
  }

  /** The same search and the same decision, made once for all who have the same terms. */
  async *headcounts(except: Naming | undefined, counting: Counting): AsyncGenerator<Headcount[]> {
    const repository = new CohortsRepository(
      this.snapshot,
      this.alert.notification.topicId,
      except,
      counting,
    );
    for await (const cohorts of readAhead(this.cohortsInTouchedAreas(repository)))
      yield await this.count(cohorts);
    for await (const cohorts of repository.withoutAreas()) yield await this.count(cohorts);
  }

  async recipientsAt(addresses: Address[]): Promise<Recipient[]> {
    return recipientsIn(await this.judgeWholly(await this.candidates.subscribersAt(addresses)));
  }

  async judgementsOf(subscriptionIds: string[]): Promise<Judgement[]> {
    return this.judgeWholly(await this.candidates.subscribers(subscriptionIds));
  }

  /** Undefined if the consumer has no subscription to the topic. */
  async judgementOf(consumerId: string): Promise<Judgement | undefined> {
    return (await this.judgeWholly(await this.candidates.subscriptionOf(consumerId))).at(0);
  }

  /** The areas that the alert touches, by subscription. */
  async plotsOf(subscriptionIds: string[]): Promise<Map<string, Plot[]>> {
    const plots = new Map<string, Plot[]>();
    if (subscriptionIds.length === 0 || this.alert.places.all.length === 0) return plots;
    const batches = this.candidates.areasOf(subscriptionIds, this.batchSize(AREAS_AT_A_TIME.counting));
    for await (const all of bySubscription(batches)) {
      for (const [index, areas] of grouped(
        all,
        ({ position }) => position % MOST_PLOTS,
        (area) => area,
      )) {
        const boxes = grouped(areas, ({ subscriptionId }) => subscriptionId, boxFromColumns);
        for (const [id, places] of await this.areas.touched(areas))
          plots.set(id, [...(plots.get(id) ?? []), { index, places, boxes: boxes.get(id) ?? [] }]);
      }
    }
    return plots;
  }

  private async *recipientsAmong(batches: AsyncGenerator<Touched>): AsyncGenerator<Recipient[]> {
    for await (const { subscribers, touched } of readAhead(this.withSubscribers(batches)))
      yield recipientsIn(await this.judge(subscribers, touched));
  }

  private async *withSubscribers(
    batches: AsyncGenerator<Touched>,
  ): AsyncGenerator<{ subscribers: Subscriber[]; touched: Touched }> {
    for await (const touched of readAhead(batches))
      yield { subscribers: await this.candidates.subscribers([...touched.keys()]), touched };
  }

  private async *cohortsInTouchedAreas(repository: CohortsRepository): AsyncGenerator<Cohort[]> {
    for await (const touched of readAhead(this.touchedAreas(AREAS_AT_A_TIME.counting)))
      yield await repository.among(touched);
  }

  private async count(cohorts: Cohort[]): Promise<Headcount[]> {
    const counts = await inSlices(
      mapInSteps(cohorts, (cohort): Headcount[] => {
        const { people, types, features, language, timeZone } = cohort;
        const { matched } = this.alert.matcher.decide(cohort);
        if (matched.length === 0) return [];
        const reader =
          language && timeZone
            ? {
                language,
                timeZone,
                features: [...features],
                elements: this.alert.inLanguage(matched, language),
              }
            : undefined;
        return [{ people, types, areConsumers: true, reader }];
      }),
    );
    return counts.flat();
  }

  private async *touchedAreas(wanted: number, putOff?: string[]): AsyncGenerator<Touched> {
    const { places } = this.alert;
    if (places.all.length > 0)
      yield* this.touchedAmong(this.candidates.areasNear(places, this.batchSize(wanted)), putOff);
  }

  private async *touchedOf(subscriptionIds: string[]): AsyncGenerator<Touched> {
    if (subscriptionIds.length > 0 && this.alert.places.all.length > 0)
      yield* this.touchedAmong(
        this.candidates.areasOf(subscriptionIds, this.batchSize(AREAS_AT_A_TIME.counting)),
      );
  }

  private async *touchedAmong(
    batches: AsyncGenerator<CandidateArea[]>,
    putOff?: string[],
  ): AsyncGenerator<Touched> {
    for await (const areas of bySubscription(readAhead(batches))) {
      const touched = await this.areas.touched(areas, putOff);
      if (touched.size > 0) yield touched;
    }
  }

  private batchSize(wanted: number): number {
    return Math.min(wanted, Math.ceil(MOST_PAIRS_AT_A_TIME / this.alert.places.all.length));
  }

  private async judgeWholly(subscribers: Subscriber[]): Promise<Judgement[]> {
    const ids = subscribers.flatMap(({ subscriptionId, hasAreas }) => (hasAreas ? [subscriptionId] : []));
    const touched: Touched = new Map();
    for await (const some of this.touchedOf(ids)) for (const [id, places] of some) touched.set(id, places);
    return this.judge(subscribers, touched);
  }

  private judge(subscribers: Subscriber[], touchedById: Touched): Promise<Judgement[]> {
    return inSlices(
      mapInSteps(subscribers, (subscriber) => {
        const { subscriptionId, consumerId, expression, features, language, timeZone, addresses } =
          subscriber;
        const touched = subscriber.hasAreas ? (touchedById.get(subscriptionId) ?? []) : undefined;
        const { wantsMessageType, truths, matched } = this.alert.matcher.decide({
          expression,
          features,
          touched,
        });
        const judgement: Judgement = { wantsMessageType, truths, matched, subscriber, touched };
        if (subscriber.enabled && matched.length > 0) {
          const elements = this.alert.inLanguage(matched, language);
          judgement.recipient = {
            consumer: { consumerId, subscriptionId },
            language,
            timeZone,
            elements,
            features,
            addresses,
          };
        }
        return judgement;
      }),
    );
  }
}

function recipientsIn(judgements: Judgement[]): Recipient[] {
  return judgements.map(({ recipient }) => recipient).filter((recipient) => recipient !== undefined);
}
