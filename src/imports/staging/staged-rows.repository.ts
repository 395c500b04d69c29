import { CONTACT_TYPES } from '../../channel-types/channel-types';
import { Transaction } from '../../platform/database/session';
import { Problem } from '../../platform/errors/problem';
import { LIMITS } from '../../platform/limits';
import { foldWords } from '../../platform/text/fold';
import { readAhead } from '../../platform/text/read-ahead';
import { TimeSlice } from '../../platform/time/time-slice';
import type { OptedOutAddress } from '../merging/plan';
import type { StatedRow } from '../rows/stated-row';

const STAGED_BYTES_AT_A_TIME = 500_000;
const FETCHED_AT_A_TIME = 500;
const EMAILS_FIRST = new Set(['EMAIL', ...CONTACT_TYPES]);

/** The rows of one person, in the file's order, and who that is. */
export interface RowGroup {
  rows: StatedRow[];
  bytes: number;
  /** Their username in the file, or else their first address. Empty if the row names nobody. */
  label: string;
  /** Missing if they are new. */
  consumerId?: string;
  /** Set if only an address told who they are. It is kept, so that the next import need not rely on that. */
  alias?: string;
  /** Of a new person: the topics that their addresses have left. Null stands for all, after an erasure. */
  leftTopicIds?: (string | null)[];
  /** Of a stored person. */
  optedOutAddresses?: OptedOutAddress[];
}

interface Fetched {
  content: string;
  label: string;
  whose: string;
  consumerId: string | null;
  alias: string | null;
  leftTopicIds: (string | null)[] | null;
  optedOut: OptedOutAddress[] | null;
}

/** A label as rows are joined by it. An e-mail address has no case, but other usernames may be codes that have. */
export const PERSON = `CASE WHEN strpos(label, '@') > 0 THEN lower(label) ELSE label END`;

// Lines of tab-separated fields, since PostgreSQL splits them much faster than it parses JSON. No field can hold a control character.
const STAGE = `INSERT INTO staged_row
  SELECT f[1]::integer, f[2], f[3]::boolean, nullif(f[4], ''), string_to_array(f[5], ' '), f[6]
  FROM string_to_table($1, E'\\n') line, string_to_array(line, E'\\t') f`;

function stagedLine(row: StatedRow): string {
  const { username, addresses, profile } = row;
  const contacts: string[] = [];
  for (const kind of EMAILS_FIRST)
    for (const { type, value } of addresses) if (type === kind && value) contacts.push(value);
  const label = row.isNameless ? '' : (username ?? contacts.at(0) ?? '');
  const words = profile.name ? foldWords(profile.name) : '';
  return `${row.row}\t${label}\t${username !== undefined}\t${words}\t${contacts.join(' ').toLowerCase()}\t${JSON.stringify(row)}`;
}

/**
 * Parks a file's rows in a temporary table. A file that breaks off halfway is then refused before anything
 * is saved, and one person's rows find each other without being held in memory.
 */
export class StagedRowsRepository {
  count = 0;
  private largestRow = 1;

  private constructor(private readonly transaction: Transaction) {}

  static async open(transaction: Transaction): Promise<StagedRowsRepository> {
    const { isFirst } = await transaction.one<{ isFirst: boolean }>(
      `SELECT pg_try_advisory_xact_lock(hashtext('tocsin:consumer-import')) AS "isFirst"`,
    );
    if (!isFirst)
      throw new Problem('import-running', 'Another import is running. Try again when it is done.');
    await transaction.execute(
      `CREATE TEMPORARY TABLE staged_row (
         position integer, label text, is_named boolean, name_words text COLLATE "C", addresses text[], content text
       ) ON COMMIT DROP`,
    );
    return new StagedRowsRepository(transaction);
  }

  async add(rows: AsyncIterable<StatedRow[]>): Promise<void> {
    for await (const lines of readAhead(this.serialised(rows)))
      await this.transaction.execute(STAGE, [lines.join('\n')]);
    await this.transaction.execute('ANALYZE staged_row (label, is_named)');
  }

  /**
   * Reads the tables that `IdentitiesRepository` has filled. A person with too many rows keeps one more than the
   * limit, which is enough to be refused.
   */
  async *byPerson(): AsyncGenerator<RowGroup> {
    const batches = this.transaction.batches<Fetched>(
      `SELECT content, label, coalesce(e.consumer_id, m.consumer_id) AS "consumerId", m.alias, o.topic_ids AS "leftTopicIds",
              b.addresses AS "optedOut",
              coalesce('=' || coalesce(e.consumer_id, m.consumer_id), ' ' || nullif(${PERSON}, ''), '#' || position) COLLATE "C" AS whose
       FROM staged_row LEFT JOIN exact_match e USING (label) LEFT JOIN opted_out_address b USING (position)
         LEFT JOIN loose_match m ON e.label IS NULL AND m.person = ${PERSON}
         LEFT JOIN inherited_opt_out o ON o.person = ${PERSON}
       ORDER BY whose, position`,
      [],
      Math.min(FETCHED_AT_A_TIME, Math.ceil(LIMITS.largeBodyBytes / this.largestRow)),
    );
    let current: { whose: string; group: RowGroup } | undefined;
    for await (const batch of batches) {
      for (const { content, label, whose, consumerId, alias, leftTopicIds, optedOut } of batch) {
        if (current?.whose !== whose) {
          if (current) yield current.group;
          const inherited = consumerId ? undefined : (leftTopicIds ?? undefined);
          const group = {
            rows: [],
            bytes: 0,
            label,
            consumerId: consumerId ?? undefined,
            leftTopicIds: inherited,
          };
          current = { whose, group };
        }
        const { group } = current;
        if (alias) group.alias ??= alias;
        if (group.rows.length > LIMITS.consumerRows || group.bytes > LIMITS.largeBodyBytes) continue;
        if (optedOut && consumerId) (group.optedOutAddresses ??= []).push(...optedOut);
        group.rows.push(JSON.parse(content) as StatedRow);
        group.bytes += content.length;
      }
    }
    if (current) yield current.group;
  }

  private async *serialised(batches: AsyncIterable<StatedRow[]>): AsyncGenerator<string[]> {
    const slice = new TimeSlice();
    let [lines, bytes] = [[] as string[], 0];
    for await (const rows of batches) {
      if ((this.count += rows.length) > LIMITS.importRows)
        throw new Problem('too-large', `An import may have at most ${LIMITS.importRows} rows.`);
      for (const line of rows.map(stagedLine)) {
        lines.push(line);
        bytes += line.length;
        this.largestRow = Math.max(this.largestRow, line.length);
      }
      if (slice.isSpent) await slice.next();
      if (bytes < STAGED_BYTES_AT_A_TIME) continue;
      yield lines;
      [lines, bytes] = [[], 0];
    }
    if (lines.length > 0) yield lines;
  }
}
