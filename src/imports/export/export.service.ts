import { Injectable } from '@nestjs/common';
import { Readable } from 'node:stream';
import { Audit } from '../../audit/audit';
import { type Caller } from '../../auth/caller';
import { Database } from '../../platform/database/database';
import type { Transaction } from '../../platform/database/session';
import { Problem, quote } from '../../platform/errors/problem';
import { LIMITS } from '../../platform/limits';
import { Slots } from '../../platform/queue/slots';
import { BYTE_ORDER_MARK, csvLine } from '../../platform/text/csv';
import { type Cell, cellsOf, COLUMNS } from './export-cells';
import type { ExportFormat, ExportQuery } from './export.dto';
import { ExportRepository } from './export.repository';
import { workbookStream } from './workbook-stream';

/** Each holds a database connection for as long as it is read. */
const EXPORTS_AT_A_TIME = 2;
/** The most that a `subscription` cell holds beside a geometry and features: a filter, names and timing. */
const ROOM_FOR_OTHER_TERMS = LIMITS.expressionLength + 1500;

async function* csvText(batches: AsyncIterable<Cell[][]>): AsyncGenerator<string> {
  yield BYTE_ORDER_MARK + csvLine(COLUMNS);
  for await (const rows of batches) yield rows.map(csvLine).join('');
}

function unfitForWorkbook(cause: string): Problem {
  return new Problem('conflict', `${cause}. Export CSV instead, or one group at a time.`);
}

@Injectable()
export class ExportService {
  private readonly slots = new Slots(EXPORTS_AT_A_TIME);

  constructor(
    private readonly database: Database,
    private readonly repository: ExportRepository,
    private readonly audit: Audit,
  ) {}

  /** The file shows one moment, and can be read until `send` settles. A refusal comes before `send` is called. */
  export(
    caller: Caller,
    format: ExportFormat,
    query: ExportQuery,
    send: (file: Readable) => Promise<void>,
  ): Promise<void> {
    return this.slots.run(() =>
      this.database.snapshot(async (snapshot) => {
        if (format === 'xlsx') await this.assertFitsWorkbook(snapshot, query);
        await this.audit.record(this.database, caller, 'people.export', { type: 'people', format });
        const batches = this.cells(snapshot, query);
        const file =
          format === 'xlsx'
            ? workbookStream(COLUMNS, batches)
            : Readable.from(csvText(batches), { objectMode: false });
        // Waits for a fetch under way, so that none outlives the transaction.
        await send(file).finally(() => batches.return(undefined));
      }),
    );
  }

  private async *cells(snapshot: Transaction, query: ExportQuery): AsyncGenerator<Cell[][]> {
    for await (const rows of this.repository.rows(snapshot, query)) yield rows.map(cellsOf);
  }

  private async assertFitsWorkbook(snapshot: Transaction, query: ExportQuery): Promise<void> {
    const rows = 1 + (await this.repository.countRows(snapshot, query));
    if (rows > LIMITS.workbookRows)
      throw unfitForWorkbook(
        `The export has ${rows} rows, and a workbook holds ${LIMITS.workbookRows} (workbookRows)`,
      );
    const longest = LIMITS.workbookCellText - ROOM_FOR_OTHER_TERMS;
    const owner = await this.repository.ownerOfLongJson(snapshot, query, longest);
    if (owner !== undefined)
      throw unfitForWorkbook(
        `An area or the features of ${quote(owner)} are too long for a workbook's cell (workbookCellText)`,
      );
  }
}
