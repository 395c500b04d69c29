import { messageOf } from '../../platform/errors/caught';
import { Problem } from '../../platform/errors/problem';
import { CAP_LIMITS } from '../cap-limits';
import { listAnyFormat } from '../readers/any-format';
import { digestOf, Entry, faultyEntry, Listing } from '../readers/listing';
import type { Feed } from './feed';
import type { Fetched, SourceFetcher } from './source-fetcher';
import type { SourceEntity } from './source.entity';

const HOUR_MS = 3_600_000;
/** Cancellations are asked for from so long before the last success, in case their list alone has failed. */
const CANCELS_OVERLAP_MS = 6 * HOUR_MS;
const OLDEST_CANCEL_MS = 7 * 24 * HOUR_MS;

/** By what the next poll knows that nothing has changed. The digest serves where a server has no ETag. */
export type Version = Pick<SourceEntity, 'conditions' | 'digest'>;
export const NO_VERSION: Version = { conditions: null, digest: null };

export interface Index {
  /** Newest first. Undefined if nothing has changed. */
  entries?: Entry[];
  version: Version;
}

/** Reads all that a source lists: its feed, the further pages, and any list of cancellations. */
export class FeedIndex {
  constructor(
    private readonly fetcher: SourceFetcher,
    private readonly feed: Feed,
    private readonly source: Pick<SourceEntity, 'fullState' | 'lastSuccessAt'>,
  ) {}

  /** Throws if the feed's first page cannot be read. Any other list that fails becomes an entry that fails. */
  async read(known: Version): Promise<Index> {
    const fetched = await this.fetcher.getIfChanged(this.feed.url, known.conditions ?? {});
    if (!fetched) return { version: known };
    const version = { conditions: fetched.conditions, digest: digestOf(fetched.bytes) };
    if (version.digest === known.digest) return { version };

    const first = await this.list(fetched);
    const { cancels } = this.feed.urls;
    const further = await Promise.all([
      first.next ? this.pagesFrom(first.next, 'A further page') : [],
      cancels ? this.pagesFrom(this.recent(cancels), 'The list of cancellations') : [],
    ]);
    const distinct = new Map([first.entries, ...further].flat().map((entry) => [entry.key, entry]));
    if (distinct.size > CAP_LIMITS.sourceEntries)
      throw new Problem('too-large', `The source lists more than ${CAP_LIMITS.sourceEntries} entries.`);
    return {
      entries: [...distinct.values()].sort((a, b) => b.time - a.time),
      // An unchanged first page says nothing of the others.
      version: first.next || cancels ? NO_VERSION : version,
    };
  }

  private list({ bytes, url, charset }: Fetched): Promise<Listing> {
    const { messages: messagesUrl } = this.feed.urls;
    return listAnyFormat(bytes, { url, charset, messagesUrl, readsWholeFeed: this.source.fullState });
  }

  private recent(cancels: string): string {
    const overlapping = (this.source.lastSuccessAt?.getTime() ?? Date.now()) - CANCELS_OVERLAP_MS;
    const since = new Date(Math.max(overlapping, Date.now() - OLDEST_CANCEL_MS));
    return this.feed.preset?.cancelsSince?.(cancels, since) ?? cancels;
  }

  private async pagesFrom(first: string, label: string): Promise<Entry[]> {
    const pages = new Map<string, Entry[]>();
    try {
      for (let url: string | undefined = first; url && !pages.has(url);) {
        if (pages.size + 1 >= CAP_LIMITS.sourcePages)
          throw new Error(`The list has more than ${CAP_LIMITS.sourcePages} pages.`);
        const { entries, next }: Listing = await this.list(await this.fetcher.get(url));
        pages.set(url, entries);
        url = next;
      }
      return [...pages.values()].flat();
    } catch (error) {
      return [...pages.values(), faultyEntry(label, messageOf(error))].flat();
    }
  }
}
