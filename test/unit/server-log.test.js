const { mkdtempSync, readdirSync, readFileSync, rmSync, statSync } = require('node:fs');
const { tmpdir } = require('node:os');
const { join } = require('node:path');
const { MOST_LOG_BYTES, ServerLog } = require('../../dist/src/platform/embedded/server-log');

const folder = mkdtempSync(join(tmpdir(), 'tocsin-log-'));
afterAll(() => rmSync(folder, { recursive: true }));

test("a private server's log survives a start, and never takes more than two files", () => {
  const file = join(folder, 'server.log');
  for (const line of ['first\n', 'second\n']) new ServerLog(file).add(line);
  expect(readFileSync(file, 'utf8')).toBe('first\nsecond\n');

  const log = new ServerLog(file);
  const lines = 'x'.repeat(MOST_LOG_BYTES / 10);
  for (let count = 0; count < 45; count++) log.add(lines);
  const sizes = readdirSync(folder).map((name) => statSync(join(folder, name)).size);
  expect(sizes).toEqual([MOST_LOG_BYTES / 2, MOST_LOG_BYTES]);
});
