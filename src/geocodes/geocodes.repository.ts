import { Injectable } from '@nestjs/common';
import { CodeKey } from '../matching/codes';
import { Box, boxLiteral } from '../matching/geometry/box';
import { Shape } from '../matching/geometry/shape';
import { COUNTY_TYPE, standInsFor } from '../matching/us-counties';
import { Database } from '../platform/database/database';
import { Session, Transaction } from '../platform/database/session';
import { LIMITS } from '../platform/limits';
import { batched } from '../platform/text/batched';
import { inSlices } from '../platform/time/steps';
import { TimeSlice } from '../platform/time/time-slice';
import { BoxColumns, boxColumns, boxFromColumns } from './box-columns';
import { CodeSetEntity, SHAPE_ORIGINS, ShapeOrigin } from './geocode.entity';
import { LARGEST_OUTLINE_BYTES, storedShape } from './stored-shape';

export interface CodeShape {
  key: CodeKey;
  name: string | null;
  /** GeoJSON. */
  json: string;
  box: Box;
}

export interface RegisteredShape {
  name: string | null;
  shape: Shape;
}

export interface ScatteredCode {
  key: CodeKey;
  features: number;
  kilometres: number;
  /** How many such codes there are. */
  total: number;
}

const LOADED_BYTES_AT_A_TIME = 2_000_000;

/** ISO2 and ISO3 name the same countries, which are stored once, under this type. */
export const COUNTRY_TYPE = 'ISO2';

/** Each key's own shape, or else the best that stands in for it. */
async function withStandIns<T>(
  keys: CodeKey[],
  load: (keys: CodeKey[]) => Promise<Map<CodeKey, T>>,
  widened: (found: T) => T = (found) => found,
): Promise<Map<CodeKey, T>> {
  const own = keys.length > 0 ? await load(keys) : new Map<CodeKey, T>();
  const lacking = keys.filter((key) => !own.has(key)).map((key) => ({ key, standIns: standInsFor(key) }));
  const asked = new Set(keys);
  const further = lacking.flatMap(({ standIns }) =>
    standIns.map(({ key }) => key).filter((key) => !asked.has(key)),
  );
  const found = further.length > 0 ? new Map([...own, ...(await load([...new Set(further)]))]) : new Map(own);
  for (const { key, standIns } of lacking) {
    const standIn = standIns.find(({ key }) => found.has(key));
    const value = standIn && found.get(standIn.key);
    if (value) own.set(key, standIn.isWider ? widened(value) : value);
  }
  return own;
}

function nameless<T extends { name: string | null }>(found: T): T {
  return { ...found, name: null };
}

@Injectable()
export class GeocodesRepository {
  constructor(private readonly database: Database) {}

  /** The counties come last, since a client may take the first set as its default. */
  sets(session: Session = this.database): Promise<Omit<CodeSetEntity, 'createdAt'>[]> {
    return session.rows(
      'SELECT type, description, reference FROM code_set ORDER BY type = $1, created_at, type',
      [COUNTY_TYPE],
    );
  }

  async typesWithShapes(): Promise<string[]> {
    const rows = await this.database.rows<{ type: string }>(
      'SELECT type FROM code_set s WHERE EXISTS (SELECT FROM geocode WHERE type = s.type OFFSET 0)',
    );
    return rows.map(({ type }) => type);
  }

  /** Whether anybody subscribes to a code of this flat set, whose keys lie between `SET:` and `SET;`. */
  isSubscribedTo(set: string): Promise<boolean> {
    return this.database.exists(
      `SELECT 1 FROM subscription_area WHERE code_key > $1 || ':' AND code_key < $1 || ';'`,
      [set],
    );
  }

  /** Whether anybody subscribes to a part of a country. It looks in the index once for each country. */
  isAnyRegionSubscribedTo(): Promise<boolean> {
    return this.database.exists(
      `SELECT 1 FROM geocode g WHERE type = $1 AND EXISTS (
         SELECT FROM subscription_area WHERE code_key > g.key || '.' AND code_key < g.key || '/' OFFSET 0
       )`,
      [COUNTRY_TYPE],
    );
  }

  boxesOf(keys: CodeKey[], session: Session = this.database): Promise<Map<CodeKey, Box | undefined>> {
    const sql = `SELECT key, ${boxColumns('box')} FROM geocode WHERE key = ANY($1)`;
    return withStandIns(keys, async (keys) => {
      const rows = await session.rows<BoxColumns & { key: CodeKey }>(sql, [keys]);
      return new Map(rows.map((row) => [row.key, boxFromColumns(row)]));
    });
  }

  shapesOf(keys: CodeKey[], session: Session = this.database): Promise<Map<CodeKey, RegisteredShape>> {
    return withStandIns(keys, (keys) => this.ownShapesOf(keys, session), nameless);
  }

  /** Every code that has a shape is in the result, with a name or without. */
  namesOf(keys: CodeKey[], session: Session): Promise<Map<CodeKey, Pick<RegisteredShape, 'name'>>> {
    const load = async (keys: CodeKey[]): Promise<Map<CodeKey, Pick<RegisteredShape, 'name'>>> => {
      const sql = 'SELECT key, name FROM geocode WHERE key = ANY($1)';
      const rows = await session.rows<{ key: CodeKey; name: string | null }>(sql, [keys]);
      return new Map(rows.map(({ key, name }) => [key, { name }]));
    };
    return withStandIns(keys, load, nameless);
  }

  /** Only of the codes that have a shape of their own. */
  async originsOf(keys: CodeKey[], session: Session = this.database): Promise<Map<CodeKey, ShapeOrigin>> {
    const sql = 'SELECT key, origin FROM geocode WHERE key = ANY($1)';
    const rows = await session.rows<{ key: CodeKey; origin: ShapeOrigin }>(sql, [keys]);
    return new Map(rows.map(({ key, origin }) => [key, origin]));
  }

  /** Loaded a few at a time, smallest first. Those past `codeShapeBytes` stand for all of their boxes. */
  private async ownShapesOf(keys: CodeKey[], session: Session): Promise<Map<CodeKey, RegisteredShape>> {
    const shapes = new Map<CodeKey, RegisteredShape>();
    const sizes = await session.rows<{ key: CodeKey; bytes: number }>(
      'SELECT key, octet_length(geometry::text) AS bytes FROM geocode WHERE key = ANY($1) ORDER BY bytes, key',
      [keys],
    );
    let spareBytes: number = LIMITS.codeShapeBytes;
    const slice = new TimeSlice();
    for await (const some of batched(sizes, LOADED_BYTES_AT_A_TIME, ({ bytes }) => bytes)) {
      const loaded = some.filter(({ bytes }) => bytes <= LARGEST_OUTLINE_BYTES && (spareBytes -= bytes) >= 0);
      const rows = await session.rows<
        BoxColumns & { key: CodeKey; name: string | null; json: string | null }
      >(
        `SELECT key, name, ${boxColumns('box')}, CASE WHEN key = ANY($2) THEN geometry::text END AS json
         FROM geocode WHERE key = ANY($1)`,
        [some, loaded].map((rows) => rows.map(({ key }) => key)),
      );
      for (const { key, name, json, ...columns } of rows) {
        if (slice.isSpent) await slice.next();
        const box = boxFromColumns(columns);
        if (box) shapes.set(key, { name, shape: await inSlices(storedShape(json, box)) });
      }
    }
    return shapes;
  }

  async countriesNear(box: Box, session: Session = this.database): Promise<CodeKey[]> {
    const sql = 'SELECT key FROM geocode WHERE type = $1 AND box && $2::box';
    const rows = await session.rows<{ key: CodeKey }>(sql, [COUNTRY_TYPE, boxLiteral(box)]);
    return rows.map(({ key }) => key);
  }

  hasShapes(type: string, origin?: ShapeOrigin): Promise<boolean> {
    const sql = 'SELECT 1 FROM geocode WHERE type = $1 AND origin = coalesce($2, origin)';
    return this.database.exists(sql, [type, origin]);
  }

  /** Opens an empty staging table that lasts as long as the transaction. Imports of one set take turns. */
  async beginImport(transaction: Transaction, type: string): Promise<void> {
    await transaction.execute(`SELECT pg_advisory_xact_lock(hashtext('tocsin:code-set:' || $1))`, [type]);
    await transaction.execute(
      `DROP TABLE IF EXISTS pg_temp.staged_geocode;
       CREATE TEMPORARY TABLE staged_geocode (key text COLLATE "C", name text, geometry json, box box) ON COMMIT DROP`,
    );
  }

  async stage(transaction: Transaction, shapes: CodeShape[]): Promise<void> {
    const rows = shapes.map((shape) => ({ ...shape, box: boxLiteral(shape.box) }));
    await transaction.execute(
      `INSERT INTO staged_geocode SELECT key, name, s.json::json, box
       FROM json_to_recordset($1) AS s (key text, name text, "json" text, box box)`,
      [JSON.stringify(rows)],
    );
  }

  /** Staged codes whose features span a kilometre more than twice their own sizes, the widest first. */
  scatteredStaged(transaction: Transaction, limit: number): Promise<ScatteredCode[]> {
    const kilometres = (west: string, south: string, east: string, north: string): string =>
      `111.2 * sqrt(((${east} - ${west}) * cosd((${south} + ${north}) / 2)) ^ 2 + (${north} - ${south}) ^ 2)`;
    return transaction.rows(
      `SELECT key, features, ceil(span)::int AS kilometres, count(*) OVER ()::int AS total
       FROM (
         SELECT key, count(*)::int AS features, sum(${kilometres('west', 'south', 'east', 'north')}) AS sizes,
                ${kilometres('min(west)', 'min(south)', 'max(east)', 'max(north)')} AS span
         FROM (SELECT key, ${boxColumns('box')} FROM staged_geocode) staged
         GROUP BY key HAVING count(*) > 1
       ) joined
       WHERE span > 1 + 2 * sizes ORDER BY span DESC, key LIMIT $1`,
      [limit],
    );
  }

  async saveSet(transaction: Transaction, type: string, description?: string): Promise<void> {
    await transaction.execute(
      `INSERT INTO code_set (type, description) VALUES ($1, $2)
       ON CONFLICT (type) DO UPDATE SET description = coalesce($2, code_set.description)`,
      [type, description],
    );
  }

  /** Drops the imported codes that were not staged. Tells how many, and which of them somebody subscribes to. */
  async dropUnstaged(
    transaction: Transaction,
    type: string,
  ): Promise<{ dropped: number; subscribed: CodeKey[] }> {
    await transaction.execute('ANALYZE staged_geocode');
    return transaction.one(
      `WITH dropped AS (
         DELETE FROM geocode g
         WHERE type = $1 AND origin = 'import' AND NOT EXISTS (SELECT FROM staged_geocode s WHERE s.key = g.key)
         RETURNING key
       )
       SELECT (SELECT count(*)::int FROM dropped) AS dropped,
              ARRAY(SELECT key FROM dropped WHERE EXISTS (SELECT FROM subscription_area WHERE code_key = dropped.key)) AS subscribed`,
      [type],
    );
  }

  /** Stores the staged shapes, joining those of one code. They keep their name only if they agree on it. */
  storeStaged(transaction: Transaction, type: string, origin: ShapeOrigin): Promise<number> {
    return transaction.execute(
      `INSERT INTO geocode (key, type, origin, name, geometry, box)
       SELECT key, $1, $2, CASE WHEN min(name) = max(name) THEN min(name) END,
              CASE WHEN count(*) = 1 THEN (array_agg(geometry))[1]
                   ELSE json_build_object('type', 'GeometryCollection', 'geometries', json_agg(geometry)) END,
              box(point(min(west), min(south)), point(max(east), max(north)))
       FROM (SELECT key, name, geometry, ${boxColumns('box')} FROM staged_geocode) staged
       GROUP BY key
       ON CONFLICT (key) DO UPDATE SET name = excluded.name, geometry = excluded.geometry, box = excluded.box, origin = $2
       WHERE geocode.origin = ANY($3)`,
      [type, origin, SHAPE_ORIGINS.slice(0, SHAPE_ORIGINS.indexOf(origin) + 1)],
    );
  }

  deleteSet(transaction: Transaction, type: string): Promise<number> {
    return transaction.execute('DELETE FROM code_set WHERE type = $1', [type]);
  }
}
