import { Injectable } from '@nestjs/common';
import { Database } from '../platform/database/database';
import { quote } from '../platform/errors/problem';
import type { SpooledFile } from '../platform/text/spooled-file';
import type { AliasImportView } from './geocode.dto';
import { GeocodesRepository } from './geocodes.repository';
import { readAliases, readFlatType } from './read-aliases';
import { ShapeStore } from './shape-store';

@Injectable()
export class AliasImport {
  constructor(
    private readonly database: Database,
    private readonly repository: GeocodesRepository,
    private readonly store: ShapeStore,
  ) {}

  /** Replaces the operator's aliases of a set, all or nothing. The set's shapes may come before or after. */
  async run(givenType: string, file: SpooledFile): Promise<AliasImportView> {
    const type = readFlatType(givenType);
    const aliases = await readAliases(file, type);
    const keys = [...new Set(aliases.map(({ key }) => key))];
    const shaped = await this.database.transaction(async (transaction) => {
      await this.store.replaceAliases(transaction, { type, origin: 'import' }, aliases);
      return this.repository.originsOf(keys, transaction);
    });
    const lacking = keys.length - shaped.size;
    const example = keys.find((key) => !shaped.has(key));
    const warnings = example
      ? [
          `${lacking} of the aliases, such as ${quote(example)}, have no shape until all of their ${type} codes have one`,
        ]
      : [];
    return { type, aliases: keys.length, withShapes: shaped.size, warnings };
  }
}
