import { Injectable } from '@nestjs/common';
import { Audit } from '../audit/audit';
import { type Caller } from '../auth/caller';
import { TopicsRepository } from '../capabilities/topics.repository';
import { ConsumerDefaults } from '../consumers/consumer-defaults';
import { SuppressionsRepository } from '../consumers/suppressions.repository';
import { GeocodesRepository } from '../geocodes/geocodes.repository';
import { Database } from '../platform/database/database';
import { Problem, quote } from '../platform/errors/problem';
import { OutboundHttp } from '../platform/network/outbound-http';
import { overlapping } from '../platform/queue/overlapping';
import { batched } from '../platform/text/batched';
import { readAhead } from '../platform/text/read-ahead';
import type { SpooledFile } from '../platform/text/spooled-file';
import { BatchImporter } from './batch-importer';
import { ImportOptions, readOptions } from './import-options';
import type { ImportQuery, ImportView } from './import.dto';
import { ImportReport } from './report/import-report';
import { RowWarnings } from './report/row-warnings';
import { jsonFile } from './rows/json-file';
import { jsonRecords } from './rows/json-records';
import { AREA_FIELDS, sheetFile, TERM_FIELDS } from './rows/sheet-file';
import type { ListFile } from './rows/stated-row';
import type { Field } from './sheets/fields';
import { openSheet } from './sheets/open-sheet';
import { IdentitiesRepository } from './staging/identities.repository';
import { StagedRowsRepository } from './staging/staged-rows.repository';

type OnProgress = (progress: { rows: number; of: number }) => void;

/** Small enough that checking a batch never keeps an alert waiting, and that its garbage dies young. */
const BATCH_BYTES = 100_000;
/** One is checked here while PostgreSQL writes the others. */
const BATCHES_AT_A_TIME = 3;
const DROPPED_AT_A_TIME = 500;
const MOST_DROPPED_UNFORCED = 1 / 5;

function headingsOf({ columns }: ListFile, fields: Field[]): string[] {
  return Object.keys(columns).filter((heading) => fields.some((field) => field === columns[heading]));
}

function unusedColumns(file: ListFile, { topic }: ImportOptions): string[] {
  const unused =
    topic || headingsOf(file, ['topic']).length > 0 ? [] : headingsOf(file, [...AREA_FIELDS, ...TERM_FIELDS]);
  if (unused.length === 0) return [];
  return [`No topic is given, so nobody is subscribed and these columns are not used: ${unused.join(', ')}`];
}

@Injectable()
export class ImportsService {
  constructor(
    private readonly database: Database,
    private readonly importer: BatchImporter,
    private readonly topics: TopicsRepository,
    private readonly geocodes: GeocodesRepository,
    private readonly suppressions: SuppressionsRepository,
    private readonly defaults: ConsumerDefaults,
    private readonly http: OutboundHttp,
    private readonly audit: Audit,
  ) {}

  /** Each batch commits by itself, so an import that is cut off is finished by sending the file again. */
  async import(
    caller: Caller,
    upload: SpooledFile,
    query: ImportQuery,
    onProgress?: OnProgress,
  ): Promise<ImportView> {
    const options = readOptions(query, this.defaults, await this.topics.namesById());
    const file = await this.open(upload, query, options);
    const report = new ImportReport(unusedColumns(file, options), options.topicNames, options.dryRun);
    await this.database.streaming(async (transaction) => {
      const staged = await StagedRowsRepository.open(transaction);
      await staged.add(file.rows);
      for (const warning of file.warnings) report.warn(warning);
      const identities = new IdentitiesRepository(transaction);
      await identities.resolve(this.suppressions.key);
      for (const usernames of await identities.twins())
        report.warn(
          `These stored people differ only by case, and may be one: ${usernames.map(quote).join(', ')}. Erase the one that is not needed`,
        );

      const { list } = options;
      const drops = list !== undefined && (await this.mayDrop(identities, list, options, report));
      // Before the first batch, and outside this transaction, so that an import that is cut off is on record too.
      if (!options.dryRun)
        await this.audit.record(this.database, caller, 'people.import', {
          type: 'people',
          rows: staged.count,
          list,
        });
      await this.importPeople(staged, file, options, report, onProgress);
      if (!drops) return;
      for await (const ids of identities.missing(DROPPED_AT_A_TIME))
        for (const plan of await this.importer.drop(ids, list, options)) report.addRemoved(plan);
    });
    return report.view(file.columns);
  }

  private async open(
    upload: SpooledFile,
    query: ImportQuery,
    { defaults: { country } }: ImportOptions,
  ): Promise<ListFile> {
    const records = await jsonRecords(upload);
    if (records) return jsonFile(records, country, this.http);
    const { ignoreColumns = [], column: mapping = [] } = query;
    return sheetFile(await openSheet(upload, { ignoreColumns, mapping, country }), country);
  }

  /** A wrong or cut-off file must not silence a list, and neither must a slip in one address. */
  private async mayDrop(
    identities: IdentitiesRepository,
    list: string,
    { force }: ImportOptions,
    report: ImportReport,
  ): Promise<boolean> {
    const { members, missing, nameless } = await identities.findMissing(list);
    if (missing > members * MOST_DROPPED_UNFORCED && !force) {
      throw new Problem(
        'conflict',
        `sync: ${missing} of the ${members} people in the list ${quote(list)} are not in this file, which is over a fifth. ` +
          'Nothing was saved. If the file is right, send it with force=true.',
      );
    }
    if (missing > 0 && nameless > 0)
      report.warn(
        `sync: nobody was removed, since a refused row may be about one of the ${missing} who are missing. Fix or delete it`,
      );
    return nameless === 0;
  }

  private async importPeople(
    staged: StagedRowsRepository,
    file: ListFile,
    options: ImportOptions,
    report: ImportReport,
    onProgress?: OnProgress,
  ): Promise<void> {
    const warnings = new RowWarnings(this.geocodes, headingsOf(file, AREA_FIELDS).length > 0);
    const batches = readAhead(batched(staged.byPerson(), BATCH_BYTES, ({ bytes }) => bytes));
    let rows = 0;
    for await (const decisions of overlapping(batches, BATCHES_AT_A_TIME, (groups) =>
      this.importer.import(groups, file, options),
    )) {
      for (const warning of await warnings.of(decisions, this.database)) report.warnOfRow(warning);
      for (const decision of decisions) {
        report.add(decision);
        rows += decision.group.rows.length;
      }
      onProgress?.({ rows, of: staged.count });
    }
  }
}
