import { unescape } from 'node:querystring';
import { Injectable } from '@nestjs/common';
import type { Caller } from '../auth/caller';
import type { Consumer } from '../consumers/consumer.entity';
import { ConsumersRepository } from '../consumers/consumers.repository';
import { Settings } from '../platform/config/settings';
import { found, invalid, Problem } from '../platform/errors/problem';
import { pathOf } from '../platform/http/answers';
import { UUID } from '../platform/input/standard-fields';
import { LIMITS } from '../platform/limits';
import { linesAsHtml } from '../rendering/html';
import { filled, packFor, phrasesFor } from '../rendering/packs/packs';
import { titleOf } from '../rendering/headings';
import { strictUri } from '../xml/write-xml';
import type { Feed, FeedEntry } from './feed';
import { DEFAULT_ENTRIES, FeedQuery } from './feed.dto';
import { EntryRow, FeedsRepository } from './feeds.repository';

const RELATIONS = {
  source: 'http://purl.org/dc/terms/source',
  subject: 'http://purl.org/dc/terms/subject',
  user: 'http://rdfs.org/sioc/spec/#term_id',
};

function limitOf({ limit, from, to }: FeedQuery): number {
  const wanted = limit ?? ((from ?? to) ? 0 : DEFAULT_ENTRIES);
  return wanted > 0 ? Math.min(wanted, LIMITS.pageSize) : LIMITS.pageSize;
}

/** `to` is inclusive, and RSS gives whole seconds, so one without a fraction covers its second. */
function endOf(to: Date): Date {
  return new Date(to.getTime() + (to.getUTCMilliseconds() === 0 ? 1000 : 1));
}

function urlOf(base: string, { userid, topic, from, to, source, limit }: FeedQuery): string {
  const given = {
    userid,
    topic,
    from: from?.toISOString(),
    to: to?.toISOString(),
    source,
    limit: limit?.toString(),
  };
  const present = Object.entries(given).filter((entry): entry is [string, string] => entry[1] !== undefined);
  return `${base}?${new URLSearchParams(present).toString()}`;
}

@Injectable()
export class FeedsService {
  constructor(
    private readonly feeds: FeedsRepository,
    private readonly consumers: ConsumersRepository,
    private readonly settings: Settings,
  ) {}

  /** Entries come oldest first. `base` is the feed's URL without its query. */
  async feed(caller: Caller, query: FeedQuery, base: string): Promise<Feed> {
    const { topic, from, to, source } = query;
    if (from && to && from > to) throw invalid('from', 'must not be later than to');
    const consumer = await this.ownerOf(caller, query.userid);
    const rows = await this.feeds.entries({
      ...{ username: consumer.username, topic, from, before: to && endOf(to) },
      producerId: source && this.producerIdOf(source),
      keeps: from ? 'oldest' : 'latest',
      limit: limitOf(query),
    });
    const shown = rows.filter(({ text }) => text !== null);
    const entries = (from ? shown : shown.toReversed()).map((row) => this.entryOf(row, consumer));
    // Where the reader set the limit, they asked for no more. Where Tocsin did, it says how to go on.
    const next =
      shown.length < limitOf(query) || limitOf(query) === LIMITS.pageSize ? rows.at(shown.length) : undefined;
    return {
      url: urlOf(base, query),
      nextUrl:
        next && urlOf(base, Object.assign(new FeedQuery(), query, { [from ? 'from' : 'to']: next.updated })),
      siteUrl: `${this.settings.publicUrl}/`,
      title: filled(packFor(consumer.language).feed.title, { username: consumer.username }),
      language: consumer.language,
      updated: entries.at(-1)?.updated ?? consumer.createdAt,
      entries,
    };
  }

  /** Someone who asks for another's feed does not learn whether there is one. */
  private async ownerOf(caller: Caller, userid: string): Promise<Consumer> {
    if ('consumerId' in caller) {
      const own = await this.consumers.find(caller.consumerId);
      if (own && (own.id === userid.toLowerCase() || own.username === userid)) return own;
      throw new Problem('forbidden', 'This feed belongs to another consumer.');
    }
    const byId = UUID.test(userid) ? await this.consumers.find(userid) : undefined;
    return found(byId ?? (await this.consumers.list({ username: userid }, 1)).at(0), 'consumer');
  }

  private producerIdOf(source: string): string {
    const prefix = `${this.settings.publicUrl}/producers/`;
    return source.startsWith(prefix) ? unescape(source.slice(prefix.length)).replaceAll('\0', ' ') : source;
  }

  private entryOf(row: EntryRow, consumer: Consumer): FeedEntry {
    const { notificationId, heading, producerId, followupKind, published, updated } = row;
    const { publicUrl } = this.settings;
    const language = row.language ?? consumer.language;
    const author = row.producerName ?? producerId;
    const topic = row.topic ? { name: row.topic.name, title: titleOf(row.topic, language) } : undefined;
    return {
      ...{ language, published, updated, author, topic },
      id: `urn:uuid:${notificationId}`,
      title: followupKind ? `${phrasesFor(language)[followupKind]}: ${heading}` : heading,
      summary: row.subject ?? '',
      html: linesAsHtml(row.text ?? ''),
      links: [
        { rel: RELATIONS.source, href: publicUrl + pathOf('producers', producerId), title: author },
        ...(topic
          ? [{ rel: RELATIONS.subject, href: strictUri(topic.name) ?? topic.name, title: topic.title }]
          : []),
        { rel: RELATIONS.user, href: publicUrl + pathOf('consumers', consumer.id), title: consumer.username },
      ],
    };
  }
}
