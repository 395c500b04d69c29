import { Injectable } from '@nestjs/common';
import { AddressesRepository } from '../consumers/addresses.repository';
import { ConsumersRepository } from '../consumers/consumers.repository';
import { GeocodesRepository } from '../geocodes/geocodes.repository';
import { Database } from '../platform/database/database';
import { orderedUuid } from '../platform/database/ordered-uuid';
import { Transaction } from '../platform/database/session';
import { Problem } from '../platform/errors/problem';
import { shortened } from '../platform/input/standard-fields';
import { LIMITS } from '../platform/limits';
import { OutboundHttp } from '../platform/network/outbound-http';
import { batched } from '../platform/text/batched';
import type { SpooledText } from '../platform/text/spooled-text';
import { SubscriptionReaders } from '../subscriptions/subscription-reader';
import { SubscriptionsRepository } from '../subscriptions/subscriptions.repository';
import { BatchReader, ImportedConsumer } from './batch-reader';
import { csvFile } from './csv-file';
import type { ImportFile } from './import-file';
import type { ImportQuery, ImportView } from './import.dto';
import { jsonFile } from './json-file';
import { RowGroup, StagedRows } from './staged-rows';

/** Small enough that checking a batch never keeps an alert waiting. */
const BATCH_BYTES = 200_000;

@Injectable()
export class ImportsService {
  constructor(
    private readonly database: Database,
    private readonly consumers: ConsumersRepository,
    private readonly addresses: AddressesRepository,
    private readonly subscriptions: SubscriptionsRepository,
    private readonly readers: SubscriptionReaders,
    private readonly geocodes: GeocodesRepository,
    private readonly http: OutboundHttp,
  ) {}

  /** Each batch commits by itself, so an import that is cut off is finished by sending the file again. */
  async import(
    text: SpooledText,
    { ignoreColumns = [] }: ImportQuery,
    onProgress?: (progress: { rows: number; of: number }) => void,
  ): Promise<ImportView> {
    const head = await text.head();
    if (!head.trim()) throw new Problem('malformed-body', 'The file is empty.');
    const file = jsonFile(head, text.chunks()) ?? (await csvFile(head, text.chunks(), ignoreColumns));
    const total: ImportView = { created: 0, updated: 0, refused: 0, errors: [], warnings: [] };
    await this.database.streaming(async (transaction) => {
      const staged = await StagedRows.open(transaction);
      await staged.add(file.rows);
      let rows = 0;
      for await (const groups of batched(staged.byConsumer(), BATCH_BYTES, ({ bytes }) => bytes)) {
        const { created, updated, errors, warnings } = await this.importBatch(file, groups);
        total.created += created;
        total.updated += updated;
        total.refused += errors.length;
        total.errors = [...total.errors, ...errors]
          .sort((a, b) => a.row - b.row)
          .slice(0, LIMITS.importErrors);
        if (total.warnings.length < LIMITS.importErrors) total.warnings = total.warnings.concat(warnings);
        for (const group of groups) rows += group.rows.length;
        onProgress?.({ rows, of: staged.count });
      }
    });
    total.warnings = shortened(total.warnings);
    return total;
  }

  private importBatch(file: ImportFile, groups: RowGroup[]): Promise<Omit<ImportView, 'refused'>> {
    const batch = new BatchReader(file, groups);
    return this.database.transaction(async (transaction) => {
      const { consumers, errors } = batch.read(await this.readers.for(transaction, batch.topics), this.http);
      const created = await this.save(transaction, consumers);
      return {
        created,
        updated: consumers.length - created,
        errors: [...batch.errors, ...errors],
        warnings: await this.warningsOf(transaction, consumers),
      };
    });
  }

  /** Resolves to how many are new. */
  private async save(transaction: Transaction, given: ImportedConsumer[]): Promise<number> {
    const rows = given.map(({ profile }) => ({
      ...{ id: orderedUuid(), manualGroupKeys: [], ownChanges: [], ...profile },
      ...{ name: profile.name ?? null, groups: profile.groups ?? [], timeZone: profile.timeZone ?? 'UTC' },
    }));
    const created = await this.consumers.insert(transaction, rows);
    await this.addresses.insert(
      transaction,
      rows.map(({ id, addresses }) => ({ consumerId: id, addresses })),
    );
    await this.subscriptions.insert(
      transaction,
      given.flatMap(({ subscriptions }, index) =>
        subscriptions.map((terms) => ({
          ...{ ...terms, id: orderedUuid(), consumerId: rows[index].id, enabled: terms.enabled ?? true },
          ...{ switchedOffBy: null, isManual: false, ownChanges: [], hasAreas: terms.areas.length > 0 },
        })),
      ),
    );
    return created;
  }

  private async warningsOf(transaction: Transaction, consumers: ImportedConsumer[]): Promise<string[]> {
    const readers = consumers.flatMap(({ areaReaders }) => areaReaders);
    const codes = readers.flatMap(({ areas }) => areas.bareCodes.map(({ key }) => key));
    const shaped = await this.geocodes.boxesOf([...new Set(codes)], transaction);
    return readers.flatMap(({ row, areas }) => areas.warnings(shaped).map((text) => `Row ${row}: ${text}`));
  }
}
