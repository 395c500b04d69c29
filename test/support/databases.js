const { randomBytes } = require('node:crypto');
const { Client } = require('pg');

const TEMPLATE = 'migrated';

async function query(url, sql, parameters) {
  const client = new Client(url);
  // A connection that is lost also fails the query.
  client.on('error', () => undefined);
  await client.connect();
  try {
    return (await client.query(sql, parameters)).rows;
  } finally {
    await client.end();
  }
}

/** Resolves to the URL of a new database, by default a copy of the migrated one. */
async function createDatabase({
  server = process.env.TEST_POSTGRES_URL,
  name = `suite_${randomBytes(6).toString('hex')}`,
  from = TEMPLATE,
} = {}) {
  await query(server, `CREATE DATABASE ${name} TEMPLATE ${from}`);
  return new URL(`/${name}`, server).href;
}

module.exports = { createDatabase, query, TEMPLATE };
