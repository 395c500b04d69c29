import { QueryRunner } from 'typeorm';
import { ForwardMigration } from '../src/platform/database/forward-migration';

function memberships(table: string, sign: number): string {
  return `SELECT member.key, member.name, ${sign} AS people FROM ${table}, unnest(group_keys, groups) AS member(key, name)`;
}

/** Folds a statement's changes into the rows that no other writer holds. */
function tallying(event: string, tables: string, changes: string): string {
  return `
CREATE FUNCTION tally_groups_on_${event}() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  WITH change AS (
    SELECT key, name, sum(people) AS people FROM (${changes}) one GROUP BY key, name HAVING sum(people) <> 0
  ), folded AS (
    DELETE FROM group_tally WHERE id = ANY(ARRAY(
      SELECT id FROM group_tally WHERE key = ANY(ARRAY(SELECT key FROM change)) FOR UPDATE SKIP LOCKED
    )) RETURNING key, name, people
  )
  INSERT INTO group_tally (id, key, name, people)
  SELECT gen_random_uuid(), key, name, sum(people) FROM (TABLE change UNION ALL TABLE folded) part
  GROUP BY key, name HAVING sum(people) <> 0;
  RETURN NULL;
END $$;
CREATE TRIGGER tally_groups_on_${event} AFTER ${event} ON consumer REFERENCING ${tables}
  FOR EACH STATEMENT EXECUTE FUNCTION tally_groups_on_${event}();`;
}

const [JOINED, LEFT] = [memberships('new_rows', 1), memberships('old_rows', -1)];

const SCHEMA = `
CREATE TABLE group_tally (
  id uuid PRIMARY KEY,
  key text NOT NULL,
  name text NOT NULL,
  people integer NOT NULL
);
CREATE INDEX group_tally_key ON group_tally (key);
${tallying('insert', 'NEW TABLE AS new_rows', JOINED)}
${tallying('update', 'OLD TABLE AS old_rows NEW TABLE AS new_rows', `${JOINED} UNION ALL ${LEFT}`)}
${tallying('delete', 'OLD TABLE AS old_rows', LEFT)}
INSERT INTO group_tally (id, key, name, people)
SELECT gen_random_uuid(), key, name, count(*) FROM (${memberships('consumer', 1)}) one GROUP BY key, name;
`;

export class GroupSizes1797890000000 extends ForwardMigration {
  async up(runner: QueryRunner): Promise<void> {
    await runner.query(SCHEMA);
  }
}
