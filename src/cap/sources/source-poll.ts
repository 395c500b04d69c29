import { Injectable } from '@nestjs/common';
import type { Topic } from '../../capabilities/topic.entity';
import { TopicsRepository } from '../../capabilities/topics.repository';
import { storableReason } from '../../delivery/reasons';
import { messageOf } from '../../platform/errors/caught';
import { inSlices } from '../../platform/time/steps';
import { TimeSlice } from '../../platform/time/time-slice';
import { alertsIn, notCap, readAlert } from '../document/read-alert';
import { CapIntake, Reading } from '../intake/cap-intake';
import { entriesOf, SourceEntry } from './source-entries';
import { Fetched, Refusal, SourceFetcher } from './source-fetcher';
import { ClaimedSource, PollResult, SourcesRepository } from './sources.repository';

/** A round reads so much before it takes any, so that a Cancel in it is known before its alert is sent. */
const ROUND = { entries: 200, bytes: 32 * 1024 * 1024, ms: 5000 };
const LINKS_AT_A_TIME = 4;
const LONGEST_PAUSE_MS = 15 * 60_000;

interface Outcome {
  entry: SourceEntry;
  readings: Reading[];
  bytes: number;
  error?: string;
}

function cancelsFirst({ readings }: Outcome): number {
  const { msgType, sent } = readings.at(0)?.alert ?? {};
  return msgType === 'Cancel' || !sent ? -Infinity : Date.parse(sent);
}

/** One poll of one source. */
@Injectable()
export class SourcePoll {
  constructor(
    private readonly sources: SourcesRepository,
    private readonly fetcher: SourceFetcher,
    private readonly intake: CapIntake,
    private readonly topics: TopicsRepository,
  ) {}

  async run(source: ClaimedSource, signal: AbortSignal): Promise<PollResult> {
    try {
      const topic = await this.topics.find(source.topic);
      if (!topic) throw new Error(`The topic ${source.topic} has been deleted.`);
      // An unchanged index would hide the entries that are to be tried again.
      const conditions = (await this.sources.hasRetriesDue(source.id)) ? {} : (source.conditions ?? {});
      const index = await this.fetcher.getIfChanged(source.url, conditions, signal);
      if (!index) return { conditions: source.conditions };
      const hasMore = await this.takeRound(source, topic, index, signal);
      return { hasMore, conditions: hasMore ? null : index.conditions };
    } catch (error) {
      const pauseMs = error instanceof Refusal ? Math.min(error.retryAfterMs ?? 0, LONGEST_PAUSE_MS) : 0;
      return { failure: storableReason(messageOf(error)), conditions: null, pauseMs };
    }
  }

  /** True if new entries are left. Old failures go last, and never hold up what is new for more than a round. */
  private async takeRound(
    source: ClaimedSource,
    topic: Topic,
    index: Fetched,
    signal: AbortSignal,
  ): Promise<boolean> {
    const entries = entriesOf(index.root, index.url);
    const tried = await this.sources.triedAmong(
      source.id,
      entries.map(({ key }) => key),
    );
    const fresh = entries.filter(({ key }) => !tried.has(key));
    const waiting = [...fresh, ...entries.filter(({ key }) => tried.get(key))];
    const outcomes = await this.readSome(waiting, index, signal);
    for (const outcome of outcomes.toSorted((a, b) => cancelsFirst(a) - cancelsFirst(b) || 0)) {
      signal.throwIfAborted();
      await this.take(source, topic, outcome);
    }
    return outcomes.length < fresh.length;
  }

  private async readSome(entries: SourceEntry[], index: Fetched, signal: AbortSignal): Promise<Outcome[]> {
    const waiting = entries.slice(0, ROUND.entries);
    const outcomes: Outcome[] = [];
    const deadline = performance.now() + ROUND.ms;
    let bytes = 0;
    const readOn = async (): Promise<void> => {
      while (bytes < ROUND.bytes && performance.now() < deadline) {
        const entry = waiting.shift();
        if (!entry) return;
        const outcome = await this.read(entry, index, signal).catch((error: unknown) => ({
          entry,
          readings: [],
          bytes: 0,
          error: messageOf(error),
        }));
        outcomes.push(outcome);
        bytes += outcome.bytes;
      }
    };
    await Promise.all(Array.from({ length: LINKS_AT_A_TIME }, readOn));
    return outcomes;
  }

  private async read(entry: SourceEntry, index: Fetched, signal: AbortSignal): Promise<Outcome> {
    const held = entry.alert && { root: entry.alert, bytes: 0, warnings: index.warnings };
    const document = held ?? (entry.link && (await this.fetcher.get(entry.link, signal)));
    if (!document) throw new Error('It holds no alert, and links to none.');
    const alerts = alertsIn(document.root);
    if (alerts.length === 0) throw notCap(document.root);

    const outcome: Outcome = { entry, readings: [], bytes: document.bytes };
    const slice = new TimeSlice();
    for (const element of alerts) {
      if (slice.isSpent) await slice.next();
      const warnings = [...document.warnings];
      try {
        outcome.readings.push({ alert: await inSlices(readAlert(element, warnings)), warnings });
      } catch (error) {
        outcome.error = messageOf(error);
      }
    }
    return outcome;
  }

  private async take(
    source: ClaimedSource,
    topic: Topic,
    { entry, readings, error }: Outcome,
  ): Promise<void> {
    let [taken, fault] = [0, error];
    for (const reading of readings) {
      try {
        if (!(await this.intake.take(source.producerId, topic, reading)).isRepeat) taken++;
      } catch (thrown) {
        fault = messageOf(thrown);
      }
    }
    await this.sources.record(source.id, entry, taken, fault && storableReason(fault));
  }
}
