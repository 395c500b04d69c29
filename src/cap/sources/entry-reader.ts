import { messageOf } from '../../platform/errors/caught';
import { inSlices } from '../../platform/time/steps';
import { TimeSlice } from '../../platform/time/time-slice';
import { readAlert } from '../document/read-alert';
import type { Reading } from '../intake/cap-intake';
import { listAnyFormat, listDocument } from '../readers/any-format';
import { Entry, Listing, MissingShapes } from '../readers/listing';
import type { SourceFetcher } from './source-fetcher';

/** A round reads so much before it takes any, so that an end in it is known before its warning is sent. */
const ROUND = { bytes: 32 * 1024 * 1024, ms: 5000 };
const LINKS_AT_A_TIME = 4;

export interface Outcome {
  entry: Entry;
  readings: Reading[];
  error?: string;
  /** It is tried at every poll, however often it has failed. */
  isPressing?: boolean;
}

/** Reads one round of a source's entries into alerts. */
export class EntryReader {
  private bytes = 0;
  private readonly slice = new TimeSlice();

  constructor(
    private readonly fetcher: SourceFetcher,
    private readonly feedUrl: string,
  ) {}

  /** Takes them in the order given, and leaves the rest once the round is full. */
  async readRound(entries: Entry[]): Promise<Outcome[]> {
    const outcomes: Outcome[] = [];
    const deadline = performance.now() + ROUND.ms;
    const readOn = async (): Promise<void> => {
      while (outcomes.length < entries.length && this.bytes < ROUND.bytes && performance.now() < deadline) {
        const outcome = { entry: entries[outcomes.length], readings: [] };
        outcomes.push(outcome);
        await this.readInto(outcome, outcome.entry, 0);
      }
    };
    await Promise.all(Array.from({ length: LINKS_AT_A_TIME }, readOn));
    return outcomes;
  }

  private async readInto(outcome: Outcome, entry: Entry, depth: number): Promise<void> {
    if (this.slice.isSpent) await this.slice.next();
    try {
      if ('fault' in entry) throw new Error(entry.fault);
      if ('alert' in entry) {
        const warnings: string[] = [];
        const element = await entry.alert(warnings, async (url) =>
          this.counted((await this.fetcher.get(url)).bytes),
        );
        outcome.readings.push({ alert: await inSlices(readAlert(element, warnings)), warnings });
        return;
      }
      if ('link' in entry && depth > 0)
        throw new Error('It is an index inside another, which is not followed.');
      const { entries, isArchive } = await this.open(entry);
      if (entries.length === 0 && !isArchive) throw new Error('It is not a CAP alert, and holds none.');
      for (const inner of entries) await this.readInto(outcome, inner, depth + 1);
    } catch (error) {
      outcome.error = messageOf(error);
      outcome.isPressing ||= error instanceof MissingShapes;
    }
  }

  private async open(entry: { link: string } | { file(): Promise<Buffer> }): Promise<Listing> {
    if ('file' in entry) return listDocument(this.counted(await entry.file()), { url: this.feedUrl });
    const { bytes, url, charset } = await this.fetcher.get(entry.link);
    return listAnyFormat(this.counted(bytes), { url, charset });
  }

  private counted(bytes: Buffer): Buffer {
    this.bytes += bytes.length;
    return bytes;
  }
}
