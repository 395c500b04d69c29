import { Injectable } from '@nestjs/common';
import type { CodeKey } from '../matching/codes';
import type { Transaction } from '../platform/database/session';
import { boxColumns } from './box-columns';
import type { AliasOrigin } from './geocode.entity';

/** A code that stands for `target`, or for that and others. */
export interface CodeAlias {
  key: CodeKey;
  type: string;
  target: CodeKey;
}

/** An operator's aliases of a code hide the downloaded ones. */
const IN_USE = `SELECT key, type, target FROM code_alias a
  WHERE origin = 'import' OR NOT EXISTS (SELECT FROM code_alias WHERE key = a.key AND origin = 'import')`;

/** Keeps aliases, and gives each a copy of its targets' shapes, so that searches need not know of them. */
@Injectable()
export class CodeAliasesRepository {
  /** Replaces those of this origin whose targets begin with any of `targetPrefixes`. */
  async replace(
    transaction: Transaction,
    scope: { targetType: string; targetPrefixes: string[]; origin: AliasOrigin },
    aliases: CodeAlias[],
  ): Promise<void> {
    const { targetType, targetPrefixes, origin } = scope;
    await this.lock(transaction);
    await transaction.execute('DELETE FROM code_alias WHERE origin = $1 AND target ^@ ANY($2)', [
      origin,
      targetPrefixes,
    ]);
    await transaction.execute(
      `INSERT INTO code_alias (key, type, target, target_type, origin)
       SELECT key, type, target, $2, $3 FROM json_to_recordset($1) AS a (key text, type text, target text)
       ON CONFLICT DO NOTHING`,
      [JSON.stringify(aliases), targetType, origin],
    );
  }

  /** Those in the set, and those that point to it. */
  async deleteOf(transaction: Transaction, type: string): Promise<void> {
    await this.lock(transaction);
    await transaction.execute('DELETE FROM code_alias WHERE $1 IN (type, target_type)', [type]);
  }

  /** Waits for any other change to aliases, which could otherwise miss this transaction's shapes. */
  async concern(transaction: Transaction, type: string): Promise<boolean> {
    await this.lock(transaction);
    return transaction.exists('SELECT 1 FROM code_alias WHERE $1 IN (type, target_type)', [type]);
  }

  /** An alias gets a shape only if all of its targets have one. A part would leave people out unnoticed. */
  async copyShapes(transaction: Transaction): Promise<void> {
    await transaction.execute(`DELETE FROM geocode WHERE origin = 'alias'`);
    await transaction.execute(
      `WITH joined AS (
         SELECT a.key, a.type, CASE WHEN count(*) = 1 THEN min(name) END AS name,
                CASE WHEN count(*) = 1 THEN (array_agg(geometry))[1]
                     ELSE json_build_object('type', 'GeometryCollection', 'geometries', json_agg(geometry)) END AS geometry,
                box(point(min(west), min(south)), point(max(east), max(north))) AS box
         FROM (${IN_USE}) a
           LEFT JOIN (SELECT key, name, geometry, ${boxColumns('box')} FROM geocode) g ON g.key = a.target
         GROUP BY a.key, a.type HAVING count(g.key) = count(*)
       ), sets AS (
         INSERT INTO code_set (type) SELECT DISTINCT type FROM joined ON CONFLICT DO NOTHING
       )
       INSERT INTO geocode (key, type, name, geometry, box, origin)
       SELECT key, type, name, geometry, box, 'alias' FROM joined ON CONFLICT DO NOTHING`,
    );
  }

  private async lock(transaction: Transaction): Promise<void> {
    await transaction.execute(`SELECT pg_advisory_xact_lock(hashtext('tocsin:code-aliases'))`);
  }
}
