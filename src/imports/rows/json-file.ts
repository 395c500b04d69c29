import { readAddresses, UrlJudge } from '../../consumers/consumer-reader';
import { readInput } from '../../platform/input/read-input';
import { isJsonObject } from '../../platform/text/json';
import { ImportedConsumerInput } from '../import.dto';
import { Faults } from './faults';
import type { JsonRecord } from './json-records';
import { readLine, readProfileTexts } from './profile-values';
import type { ListFile, StatedRow } from './stated-row';

const headingOf = (field: string): string => field;

/** Even an item that is refused should say whose it is, or a sync would take them for missing. */
function usernameIn(item: unknown): string | undefined {
  const members = isJsonObject(item) ? Object.entries(item) : [];
  const username = members.find(([name]) => name.toLowerCase() === 'username')?.[1];
  return typeof username === 'string' ? new Faults().attempt('', () => readLine(username.trim())) : undefined;
}

function rowOf(record: JsonRecord, likelyCountry: string | undefined, urls: UrlJudge): StatedRow {
  const { row } = record;
  const faults = new Faults();
  const item = faults.attempt('', () => record.value());
  const input = item === undefined ? item : faults.attempt('', () => readInput(ImportedConsumerInput, item));
  if (!input) return { row, username: usernameIn(item), profile: {}, addresses: [], faults: faults.all };

  const { username, groups, subscriptions, addresses: given } = input;
  const profile = readProfileTexts(input, headingOf, faults);
  if (given?.length === 0) faults.add('addresses', 'must hold at least one address');
  const read = faults.attempt('', () => readAddresses(given ?? [], profile.country ?? likelyCountry, urls));
  const addresses = (read ?? []).map((address) => ({ ...address, keptUntilConfirmed: undefined }));
  return { row, username, profile, groups, addresses, subscriptions, faults: faults.all };
}

export function jsonFile(
  records: AsyncIterable<JsonRecord>,
  likelyCountry: string | undefined,
  urls: UrlJudge,
): ListFile {
  async function* rows(): AsyncGenerator<StatedRow[]> {
    for await (const record of records) yield [rowOf(record, likelyCountry, urls)];
  }
  return { rows: rows(), isSheet: false, columns: {}, warnings: [], headingOf };
}
