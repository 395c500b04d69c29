import { Injectable } from '@nestjs/common';
import { Settings } from '../../platform/config/settings';
import { isUniqueViolation } from '../../platform/database/database';
import { found, notFound, Problem } from '../../platform/errors/problem';
import { Located, Page, PageQuery } from '../../platform/http/answers';
import type { Preset } from '../presets/preset';
import { PRESETS } from '../presets/presets';
import { EntriesRepository } from './entries.repository';
import { feedOf, nameOf } from './feed';
import { explanationOf, healthOf } from './health';
import { Poller } from './poller';
import { SourceReader } from './source-reader';
import { PresetView, SourceInput, SourceView } from './source.dto';
import { NO_OPERATOR, SourceSettings } from './source.settings';
import { SourceRow, SourcesRepository, SourceTerms } from './sources.repository';

/** Named one by one, since a row also holds the sealed headers. */
const SHOWN = [
  ...[
    'id',
    'preset',
    'region',
    'url',
    'mirror',
    'urls',
    'contact',
    'headerNames',
    'fullState',
    'producerId',
    'topic',
  ],
  ...[
    'intervalSeconds',
    'enabled',
    'createdAt',
    'lastPolledAt',
    'lastSuccessAt',
    'lastError',
    'lastErrorAt',
    'failures',
  ],
  ...['alertsTaken', 'unplaced', 'shapesError', 'failedEntries'],
] as const;
const OF_THE_FEED = ['url', 'preset', 'region', 'urls', 'fullState', 'producerId'] as const;

function registeredAlready(): Problem {
  return new Problem('duplicate', 'This URL is registered as a source already.');
}

function isAnotherFeed(one: SourceTerms, other: SourceTerms): boolean {
  return OF_THE_FEED.some((name) => JSON.stringify(one[name]) !== JSON.stringify(other[name]));
}

@Injectable()
export class SourcesService {
  constructor(
    private readonly sources: SourcesRepository,
    private readonly entries: EntriesRepository,
    private readonly reader: SourceReader,
    private readonly poller: Poller,
    private readonly settings: SourceSettings,
    private readonly core: Settings,
  ) {}

  presets(): PresetView[] {
    return PRESETS.map(
      ({ id, name, country, regions = [], needsRegion = false, fullState = false, credit, termsUrl }) => ({
        ...{ id, name, country, regions, needsRegion, fullState, termsUrl },
        credit: credit.text,
      }),
    );
  }

  async list(page: PageQuery): Promise<Page<SourceView>> {
    return Page.of(await this.sources.list(page), page).map((row) => this.viewOf(row));
  }

  async get(id: string): Promise<SourceView> {
    return this.viewOf(found(await this.sources.find(id), 'source'));
  }

  async create(input: SourceInput): Promise<Located<SourceView>> {
    const row = await this.sources.insert(await this.reader.read(input));
    if (!row) throw registeredAlready();
    this.poller.wake();
    return new Located(this.viewOf(row), 'admin', 'cap-sources', row.id);
  }

  async update(id: string, input: SourceInput): Promise<SourceView> {
    const stored = found(await this.sources.find(id), 'source');
    const terms = await this.reader.read(input, stored);
    await this.sources.update(id, terms, isAnotherFeed(stored, terms)).catch((error: unknown) => {
      throw isUniqueViolation(error) ? registeredAlready() : error;
    });
    return this.get(id).finally(() => this.poller.wake());
  }

  async delete(id: string): Promise<void> {
    if (!(await this.sources.delete(id))) throw notFound('source');
  }

  async pollNow(id: string): Promise<SourceView> {
    const source = await this.get(id);
    if (!source.enabled) throw new Problem('conflict', 'The source is not enabled.');
    await this.entries.retryNow(id);
    await this.sources.makeDue(id);
    this.poller.wake();
    return source;
  }

  private viewOf(row: SourceRow): SourceView {
    const health = healthOf(row, this.settings.alarmAfterMs);
    const { preset, urls } = feedOf(row);
    const present = SHOWN.flatMap((name) => (row[name] === null ? [] : [[name, row[name]] as const]));
    return Object.assign(new SourceView(), Object.fromEntries(present), {
      name: nameOf(row),
      health,
      explanation: explanationOf(row, health),
      effectiveUrls: urls,
      termsUrl: preset?.termsUrl,
      warnings: this.warningsOf(row, preset),
    });
  }

  private warningsOf(row: SourceRow, preset?: Preset): string[] {
    const warnings: string[] = [];
    if (this.settings.operators.length === 0) warnings.push(NO_OPERATOR);
    else if (!this.core.smtpUrl)
      warnings.push('The mail about a failing source is only previewed. Set SMTP_URL on the server.');
    if (preset?.wantsContact && !row.contact && !this.settings.contact)
      warnings.push(
        'The agency asks for a contact address in each request. Set SOURCE_CONTACT on the server.',
      );
    return warnings;
  }
}
