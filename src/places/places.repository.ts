import { Injectable } from '@nestjs/common';
import type { Geometry } from 'geojson';
import { Conditions } from '../platform/database/conditions';
import { Database } from '../platform/database/database';
import type { Session, Transaction } from '../platform/database/session';
import { foldWords } from '../platform/text/fold';
import { PLACE_LIMITS } from './limits';

export interface Place {
  id: string;
  name: string;
  isPublic: boolean;
  codeKey: string | null;
  codeType: string | null;
}

export interface ShapedPlace extends Place {
  /** Null for a code whose outline is too large to show. */
  geometry: Geometry | null;
}

export interface NamedCode {
  key: string;
  name: string;
}

const COLUMNS = 'p.id, p.name, p.is_public AS "isPublic", p.code_key AS "codeKey", g.type AS "codeType"';
const PLACES = 'place p LEFT JOIN geocode g ON g.key = p.code_key';
const HAS_SHAPE = '(p.code_key IS NULL OR g.key IS NOT NULL)';

@Injectable()
export class PlacesRepository {
  constructor(private readonly database: Database) {}

  /** By name. */
  list(
    { q = '', cursor }: { q?: string; cursor?: string },
    onlyPublic: boolean,
    limit: number,
  ): Promise<Place[]> {
    const where = new Conditions()
      .add('p.is_public = ?', onlyPublic || undefined)
      .add('strpos(p.name_words, ?) > 0', foldWords(q) || undefined)
      .add('(p.name_words, p.id) > (SELECT name_words, id FROM place WHERE id = ?)', cursor);
    return this.database.rows(
      `SELECT ${COLUMNS} FROM ${PLACES} WHERE ${HAS_SHAPE} AND ${where.sql}
       ORDER BY p.name_words, p.id LIMIT ${where.bind(limit)}`,
      where.parameters,
    );
  }

  find(id: string, session: Session = this.database): Promise<ShapedPlace | undefined> {
    return session.first(
      `SELECT ${COLUMNS}, coalesce(p.geometry, CASE WHEN octet_length(g.geometry::text) <= $2 THEN g.geometry END) AS geometry
       FROM ${PLACES} WHERE p.id = $1 AND ${HAS_SHAPE}`,
      [id, PLACE_LIMITS.outlineBytes],
    );
  }

  async count(session: Session): Promise<number> {
    return (await session.one<{ count: number }>('SELECT count(*)::int FROM place')).count;
  }

  async insert(
    transaction: Transaction,
    name: string,
    isPublic: boolean,
    geometry: Geometry,
  ): Promise<string> {
    const { id } = await transaction.one<{ id: string }>(
      'INSERT INTO place (name, name_words, is_public, geometry) VALUES ($1, $2, $3, $4) RETURNING id',
      [name, foldWords(name), isPublic, JSON.stringify(geometry)],
    );
    return id;
  }

  /** What is left out stays. */
  async update(id: string, name?: string, isPublic?: boolean, geometry?: Geometry): Promise<void> {
    await this.database.execute(
      `UPDATE place SET name = coalesce($2, name), name_words = coalesce($3, name_words), is_public = coalesce($4, is_public),
         geometry = coalesce($5::json, geometry), code_key = CASE WHEN $5::json IS NULL THEN code_key END
       WHERE id = $1`,
      [id, name, name && foldWords(name), isPublic, geometry && JSON.stringify(geometry)],
    );
  }

  async delete(id: string): Promise<boolean> {
    return (await this.database.execute('DELETE FROM place WHERE id = $1', [id])) > 0;
  }

  namedCodesOf(session: Session, type: string, limit: number): Promise<NamedCode[]> {
    return session.rows(`SELECT key, name FROM geocode WHERE type = $1 AND name <> '' LIMIT $2`, [
      type,
      limit,
    ]);
  }

  /** Also drops the places whose codes are gone, which would count towards the limit. */
  async saveCodes(transaction: Transaction, codes: NamedCode[], isPublic: boolean): Promise<void> {
    await transaction.execute(
      `WITH gone AS (DELETE FROM place p WHERE code_key IS NOT NULL AND NOT EXISTS (SELECT FROM geocode WHERE key = p.code_key))
       INSERT INTO place (name, name_words, is_public, code_key)
       SELECT name, words, $2, key FROM json_to_recordset($1) AS given (key text, name text, words text)
       ON CONFLICT (code_key) DO UPDATE SET name = excluded.name, name_words = excluded.name_words, is_public = $2`,
      [JSON.stringify(codes.map((code) => ({ ...code, words: foldWords(code.name) }))), isPublic],
    );
  }

  async deleteCodesOf(type: string): Promise<void> {
    await this.database.execute(
      'DELETE FROM place p USING geocode g WHERE g.key = p.code_key AND g.type = $1',
      [type],
    );
  }
}
