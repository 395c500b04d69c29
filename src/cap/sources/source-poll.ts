import { Injectable } from '@nestjs/common';
import type { Topic } from '../../capabilities/topic.entity';
import { TopicsRepository } from '../../capabilities/topics.repository';
import { storableReason } from '../../delivery/reasons';
import { messageOf } from '../../platform/errors/caught';
import { OutboundHttp } from '../../platform/network/outbound-http';
import { CapIntake, Identity, Reading } from '../intake/cap-intake';
import { creditOf } from '../presets/preset';
import type { Entry } from '../readers/listing';
import { asSuccessorOf, identityOf } from './absence';
import { EntriesRepository, EntryRecord } from './entries.repository';
import { EntryReader, Outcome } from './entry-reader';
import { Feed, feedOf } from './feed';
import { FeedIndex, NO_VERSION } from './feed-index';
import { SourceEnds } from './source-ends';
import { Refusal, SourceFetcher } from './source-fetcher';
import { SourceHeaders } from './source-headers';
import { SourceShapes } from './source-shapes';
import { ClaimedSource, PollResult, SourcesRepository } from './sources.repository';
import { inTakingOrder } from './taking-order';

const LONGEST_PAUSE_MS = 15 * 60_000;

interface Poll {
  source: ClaimedSource;
  feed: Feed;
  topic: Topic;
  signal: AbortSignal;
}

function recordOf({ entry, readings, error, isPressing }: Outcome, { preset }: Feed): EntryRecord {
  const isState = !preset?.stateLinks || !('link' in entry) || preset.stateLinks.test(entry.link);
  const alerts = isState ? readings.map(({ alert }) => identityOf(alert)) : [];
  return { key: entry.key, label: entry.label, alerts, error: error && storableReason(error), isPressing };
}

/** One poll of one source. */
@Injectable()
export class SourcePoll {
  constructor(
    private readonly sources: SourcesRepository,
    private readonly entries: EntriesRepository,
    private readonly http: OutboundHttp,
    private readonly headers: SourceHeaders,
    private readonly shapes: SourceShapes,
    private readonly ends: SourceEnds,
    private readonly intake: CapIntake,
    private readonly topics: TopicsRepository,
  ) {}

  async run(source: ClaimedSource, signal: AbortSignal): Promise<PollResult> {
    try {
      const topic = await this.topics.find(source.topic);
      if (!topic) throw new Error(`The topic ${source.topic} has been deleted.`);
      return await this.poll({ source, feed: feedOf(source), topic, signal });
    } catch (error) {
      return {
        failure: storableReason(messageOf(error)),
        version: NO_VERSION,
        pauseMs: error instanceof Refusal ? Math.min(error.retryAfterMs ?? 0, LONGEST_PAUSE_MS) : 0,
        watched: source.watched.map((alert) => ({ ...alert, absences: 0 })),
      };
    }
  }

  private async poll(poll: Poll): Promise<PollResult> {
    const { source, feed, signal } = poll;
    const fetcher = new SourceFetcher(this.http, this.headers.of(source, feed), signal);
    // An unchanged index would hide the entries that are to be tried again.
    const known = (await this.entries.hasRetriesDue(source.id)) ? NO_VERSION : source;
    const { entries, version } = await new FeedIndex(fetcher, feed, source).read(known);
    const { fresh, retries } = entries
      ? await this.waitingAmong(source, entries)
      : { fresh: [], retries: [] };
    // The newest are read first, so an end is never in a later round than its warning. Old failures go last.
    const outcomes = await new EntryReader(fetcher, feed.url).readRound([...fresh, ...retries]);
    const hasMore = outcomes.length < fresh.length;

    await this.shapes.supply(
      source,
      feed,
      outcomes.flatMap(({ readings }) => readings.map(({ alert }) => alert)),
    );
    await this.take(poll, outcomes);
    await this.shapes.recountUnplaced(source);

    const { failing, sound, error } = await this.entries.tally(source.id);
    const isFailure = failing > 0 && sound === 0;
    signal.throwIfAborted();
    return {
      failure: isFailure ? storableReason(`None of its entries can be read. ${error ?? ''}`) : undefined,
      version: hasMore ? NO_VERSION : version,
      hasMore,
      watched: await this.ends.settle(source, feed, !hasMore && failing === 0),
    };
  }

  private async waitingAmong(
    { id }: ClaimedSource,
    entries: Entry[],
  ): Promise<Record<'fresh' | 'retries', Entry[]>> {
    const tried = await this.entries.triedAmong(
      id,
      entries.map(({ key }) => key),
    );
    return {
      fresh: entries.filter(({ key }) => !tried.has(key)),
      retries: entries.filter(({ key }) => tried.get(key)),
    };
  }

  private async take({ source, feed, topic, signal }: Poll, outcomes: Outcome[]): Promise<void> {
    if (outcomes.length === 0) return;
    const { preset } = feed;
    const readings = outcomes.flatMap((outcome) =>
      outcome.readings.map((reading) => ({ ...reading, outcome })),
    );
    const unplaced: Identity[] = [];
    let taken = 0;
    const held = await this.intake.inForceOf(source.id);
    for (const { alert, warnings, outcome } of inTakingOrder(readings, held)) {
      if (signal.aborted) break;
      const reading: Reading = {
        alert: preset?.isBulletin ? asSuccessorOf(source.watched, alert) : alert,
        warnings,
        credit: preset && creditOf(preset, alert),
      };
      try {
        const result = await this.intake.take(source.producerId, topic, reading, { sourceId: source.id });
        if (!result.isRepeat) taken++;
        if (!result.isRepeat && result.unplaced) unplaced.push(identityOf(alert));
      } catch (error) {
        outcome.error = messageOf(error);
        outcome.readings = outcome.readings.filter((one) => one.alert !== alert);
      }
    }
    const records = signal.aborted ? [] : outcomes.map((outcome) => recordOf(outcome, feed));
    const failed = records.findLast(({ error }) => error);
    await this.sources.count(source.id, taken, unplaced, failed && `${failed.label}: ${failed.error ?? ''}`);
    signal.throwIfAborted();
    await this.entries.record(source.id, records);
  }
}
