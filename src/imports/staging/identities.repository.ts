import { addressHash, KNOWN_ADDRESSES, OPT_OUTS } from '../../consumers/suppressions.repository';
import { Transaction } from '../../platform/database/session';
import { PERSON } from './staged-rows.repository';

/** An address that so many share, such as an office's, tells nothing about who someone is. */
const MOST_HOLDERS = 10;
const MOST_TWINS_SHOWN = 20;

/**
 * The ways to know a person again after their exact username, best first. By a `shared` one, several of a file's
 * labels may mean one person. The others give a person to one label at most, so a household stays several people.
 */
const CLUES = {
  addressAsUsername: 'shared',
  alias: 'sole',
  usernameInOtherCase: 'sole',
  firstAddress: 'shared',
  otherEmail: 'sole, then alias',
  formerAddress: 'sole, then alias',
  phone: 'sole, then alias',
} as const;

const clue = (name: keyof typeof CLUES): string => `'${name}'`;

const wordsOf = (row: string): string => `string_to_array(${row}.name_words, ' ')`;

/** True unless both have a name and neither's words are all in the other's. */
function namesAgree(a: string, b: string): string {
  return `(${wordsOf(a)} @> ${wordsOf(b)} OR ${wordsOf(a)} <@ ${wordsOf(b)}) IS NOT FALSE`;
}

const NAMES_AGREE = `(${namesAgree('s', 'c')} OR 'name' = ANY(c.own_changes))`;
const HAS_NO_EMAIL = `NOT EXISTS (SELECT FROM address WHERE consumer_id = c.id AND type = 'EMAIL')`;
const IS_EMAIL = `strpos(s.address, '@') > 0`;

/**
 * Gives `joiners`, which have no username, the label of the row among `owners` that holds their first address.
 * A label moves whole or not at all, or the next import would find a person by it whom this one did not.
 */
function joinRows(joiners: string, owners: string): string {
  return `WITH joined AS MATERIALIZED (
      SELECT s.position, lower(s.label) AS person, o.label, o.is_named FROM staged_row s JOIN (
        SELECT DISTINCT ON (address) address, label, is_named, name_words FROM staged_row, unnest(addresses) address
        WHERE label <> '' AND ${owners} ORDER BY address, position
      ) o ON o.address = s.addresses[1]
      WHERE NOT s.is_named AND s.label <> '' AND ${joiners} AND ${namesAgree('s', 'o')}
        AND NOT EXISTS (SELECT FROM consumer WHERE username = s.label)
    ),
    staying AS (
      SELECT lower(label) AS person FROM staged_row s WHERE NOT EXISTS (SELECT FROM joined WHERE position = s.position)
    )
    UPDATE staged_row s SET label = j.label, is_named = j.is_named FROM joined j
    WHERE j.position = s.position AND NOT EXISTS (SELECT FROM staying WHERE person = j.person)`;
}

const KINDS_OF_ROWS = `SELECT bool_or(is_named) AND bool_or(NOT is_named) AS "isMixed",
  bool_or(NOT is_named AND cardinality(addresses) = 1) AND bool_or(cardinality(addresses) > 1) AS "hasPartial" FROM staged_row`;

const TABLES = `
CREATE TEMPORARY TABLE exact_match ON COMMIT DROP AS
SELECT username AS label, id AS consumer_id FROM consumer WHERE username IN (SELECT label FROM staged_row);
ANALYZE exact_match;

CREATE TEMPORARY TABLE sought ON COMMIT DROP AS
SELECT ${PERSON} AS person, position, is_named, name_words, addresses FROM staged_row s
WHERE label <> '' AND NOT EXISTS (SELECT FROM exact_match WHERE label = s.label)
  AND (EXISTS (SELECT FROM consumer) OR EXISTS (SELECT FROM suppression));

CREATE TEMPORARY TABLE sought_address ON COMMIT DROP AS
SELECT person, position, is_named, name_words, address, place = 1 AS is_first
FROM sought, unnest(addresses) WITH ORDINALITY AS a (address, place);
ANALYZE sought (person), sought_address (address);

CREATE TEMPORARY TABLE holder ON COMMIT DROP AS
SELECT * FROM (
  SELECT *, count(*) OVER (PARTITION BY address) AS holders FROM ${KNOWN_ADDRESSES} a
  WHERE address IN (SELECT address FROM sought_address)
) counted WHERE holders <= ${MOST_HOLDERS};
ANALYZE holder;

CREATE TEMPORARY TABLE candidate ON COMMIT DROP AS
SELECT * FROM (
  SELECT person, position, c.id AS consumer_id, ${NAMES_AGREE} AS agrees,
         CASE WHEN strpos(person, '@') > 0 THEN ${clue('addressAsUsername')}
              WHEN ${NAMES_AGREE} THEN ${clue('usernameInOtherCase')} END AS clue
  FROM sought s JOIN consumer c ON lower(c.username) = lower(person)
  UNION ALL
  SELECT person, position, c.id, true, ${clue('alias')}
  FROM sought s JOIN alias a ON a.kind = 'username' AND a.value = person JOIN consumer c ON c.id = a.consumer_id
  WHERE is_named OR ${NAMES_AGREE}
  UNION ALL
  SELECT person, position, c.id, ${NAMES_AGREE},
         CASE WHEN NOT is_former AND is_first AND NOT is_named AND (${IS_EMAIL} OR ${NAMES_AGREE}) THEN ${clue('firstAddress')}
              WHEN NOT ${NAMES_AGREE} THEN NULL
              WHEN ${IS_EMAIL} THEN CASE WHEN is_former THEN ${clue('formerAddress')} ELSE ${clue('otherEmail')} END
              -- Two people with different e-mail addresses may share a phone. Only the very same name shows that they are one.
              WHEN is_first OR ${HAS_NO_EMAIL} OR ${wordsOf('s')} @> ${wordsOf('c')} AND ${wordsOf('s')} <@ ${wordsOf('c')}
                THEN ${clue('phone')} END
  FROM sought_address s JOIN holder h USING (address) JOIN consumer c ON c.id = h.consumer_id
) found WHERE clue IS NOT NULL;
ANALYZE candidate;

CREATE TEMPORARY TABLE loose_match (person text, consumer_id uuid, alias text) ON COMMIT DROP`;

function matchesBy(kind: (typeof CLUES)[keyof typeof CLUES]): string {
  const isFree = `NOT EXISTS (SELECT FROM exact_match WHERE consumer_id = c.consumer_id)
    AND NOT EXISTS (SELECT FROM loose_match WHERE consumer_id = c.consumer_id)`;
  const one = kind === 'shared' ? 'person' : 'consumer_id';
  return `INSERT INTO loose_match
    SELECT DISTINCT ON (${one}) person, consumer_id, ${kind === 'sole, then alias' ? 'person' : 'NULL'} FROM (
      SELECT DISTINCT ON (person) * FROM candidate c
      WHERE clue = $1 AND NOT EXISTS (SELECT FROM loose_match WHERE person = c.person) AND ${kind === 'shared' ? 'true' : isFree}
      ORDER BY person, agrees DESC, consumer_id
    ) best ORDER BY ${one}, position`;
}

const INHERITED_OPT_OUTS = `
CREATE TEMPORARY TABLE inherited_opt_out ON COMMIT DROP AS
SELECT person, array_agg(DISTINCT topic_id) AS topic_ids FROM (
  SELECT person, o.topic_id
  FROM sought_address s JOIN holder h USING (address) JOIN ${OPT_OUTS} o USING (consumer_id) JOIN consumer c ON c.id = h.consumer_id
  WHERE ${IS_EMAIL} OR ${NAMES_AGREE} OR is_first OR ${HAS_NO_EMAIL}
  UNION ALL
  SELECT person, topic_id FROM sought_address JOIN suppression ON address_hash = ${addressHash('address', '$1')}
  WHERE EXISTS (SELECT FROM suppression)
) left_topics GROUP BY person`;

const OPTED_OUT_ADDRESSES = `
CREATE TEMPORARY TABLE opted_out_address ON COMMIT DROP AS
SELECT position, jsonb_agg(DISTINCT jsonb_build_object('address', address, 'topicId', topic_id)) AS addresses FROM (
  SELECT position, label, s.address, o.topic_id, h.consumer_id AS holder_id
  FROM (SELECT position, label, unnest(addresses) AS address FROM staged_row) s
    JOIN ${KNOWN_ADDRESSES} h USING (address) JOIN ${OPT_OUTS} o USING (consumer_id)
  WHERE ${IS_EMAIL} AND EXISTS (SELECT FROM ${OPT_OUTS} o)
  UNION ALL
  SELECT position, label, address, topic_id, NULL
  FROM staged_row, unnest(addresses) address JOIN suppression ON address_hash = ${addressHash('address', '$1')}
  WHERE EXISTS (SELECT FROM suppression)
) s LEFT JOIN exact_match e USING (label) LEFT JOIN loose_match m ON e.label IS NULL AND m.person = ${PERSON}
WHERE holder_id IS DISTINCT FROM coalesce(e.consumer_id, m.consumer_id) GROUP BY position`;

/**
 * Works out which stored person each staged row is about. It is done for the whole file before anything is saved,
 * so the result does not depend on the order of the rows, and a dry run finds the same people.
 */
export class IdentitiesRepository {
  constructor(private readonly transaction: Transaction) {}

  async resolve(suppressionKey: Buffer): Promise<void> {
    const { transaction } = this;
    const { isMixed, hasPartial } = await transaction.one<{ isMixed: boolean; hasPartial: boolean }>(
      KINDS_OF_ROWS,
    );
    if (isMixed) await transaction.execute(joinRows('true', 'is_named'));
    if (hasPartial)
      await transaction.execute(joinRows('cardinality(s.addresses) = 1', 'cardinality(addresses) > 1'));
    await transaction.execute(TABLES);
    const clues = await transaction.rows<{ clue: string }>('SELECT DISTINCT clue FROM candidate');
    for (const [name, kind] of Object.entries(CLUES)) {
      if (!clues.some(({ clue }) => clue === name)) continue;
      await transaction.execute(matchesBy(kind), [name]);
      await transaction.execute('ANALYZE loose_match');
    }
    await transaction.execute(INHERITED_OPT_OUTS, [suppressionKey]);
    await transaction.execute(OPTED_OUT_ADDRESSES, [suppressionKey]);
    await transaction.execute('ANALYZE loose_match, inherited_opt_out, opted_out_address');
  }

  /** Stored usernames that differ only by case, where the file names one of them. */
  async twins(): Promise<string[][]> {
    const twins = await this.transaction.rows<{ usernames: string[] }>(
      `SELECT usernames FROM (
         SELECT lower(username) AS folded, array_agg(username ORDER BY id) AS usernames FROM consumer
         WHERE lower(username) IN (SELECT lower(username) FROM consumer WHERE username <> lower(username))
         GROUP BY 1 HAVING count(*) > 1
       ) twins WHERE folded IN (SELECT lower(label) FROM staged_row) ORDER BY folded LIMIT ${MOST_TWINS_SHOWN}`,
    );
    return twins.map(({ usernames }) => usernames);
  }

  /** Sets aside those of a list's members whom no row is about. `nameless` counts the rows that could be anyone's. */
  async findMissing(list: string): Promise<{ members: number; missing: number; nameless: number }> {
    await this.transaction.execute('CREATE TEMPORARY TABLE missing_member (consumer_id uuid) ON COMMIT DROP');
    const missing = await this.transaction.execute(
      `INSERT INTO missing_member SELECT consumer_id FROM list_member m
       WHERE list = $1 AND NOT EXISTS (SELECT FROM exact_match WHERE consumer_id = m.consumer_id)
         AND NOT EXISTS (SELECT FROM loose_match WHERE consumer_id = m.consumer_id)`,
      [list],
    );
    const counts = await this.transaction.one<{ members: number; nameless: number }>(
      `SELECT (SELECT count(*)::int FROM list_member WHERE list = $1) AS members,
              (SELECT count(*)::int FROM staged_row WHERE label = '') AS nameless`,
      [list],
    );
    return { ...counts, missing };
  }

  async *missing(atATime: number): AsyncGenerator<string[]> {
    const sql = 'SELECT consumer_id AS id FROM missing_member ORDER BY 1';
    for await (const batch of this.transaction.batches<{ id: string }>(sql, [], atATime))
      yield batch.map(({ id }) => id);
  }
}
