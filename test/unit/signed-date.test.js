const { execFileSync } = require('node:child_process');
const { readSignedDate } = require('../../dist/src/auth/signatures/signed-date');
const { WallClock } = require('../../dist/src/platform/time/wall-clock');
const { testWith } = require('../cli/terminal');

const read = (text, zone = 'UTC') =>
  readSignedDate(text, new WallClock(zone)).map((moment) => new Date(moment).toJSON());

test.each([
  ['Mon Jun 22 09:34:31 BST 2026', 'Europe/London', '2026-06-22T08:34:31'],
  ['Tue Jun  2 09:34:31 BST 2026', 'Europe/London', '2026-06-02T08:34:31'],
  ['Mon 22 Jun 09:34:31 BST 2026', 'Europe/London', '2026-06-22T08:34:31'],
  ['Mon 22 Jun 2026 09:34:31 BST', 'Europe/London', '2026-06-22T08:34:31'],
  ['Mon 22 Jun 2026 09:34:31 PM BST', 'Europe/London', '2026-06-22T20:34:31'],
  ['Mon Jun 22 12:04:31 AM BST 2026', 'Europe/London', '2026-06-21T23:04:31'],
  ['Sun Oct 25 01:30:00 BST 2026', 'Europe/London', '2026-10-25T00:30:00'],
  ['Sun Oct 25 01:30:00 GMT 2026', 'Europe/London', '2026-10-25T01:30:00'],
  ['Mon, 22 Jun 2026 09:34:31 GMT', 'Europe/London', '2026-06-22T09:34:31'],
  ['2026-06-22T09:34:31', 'Europe/London', '2026-06-22T08:34:31'],
  ['2026-06-22T09:34:31', 'UTC', '2026-06-22T09:34:31'],
  ['Mon Jun 22 09:34:31 CST 2026', 'Asia/Shanghai', '2026-06-22T01:34:31'],
  ['Mon Jun 22 09:34:31 -03 2026', 'UTC', '2026-06-22T12:34:31'],
  ['Mon Jun 22 09:34:31 +0545 2026', 'UTC', '2026-06-22T03:49:31'],
])('%s under %s is %s', (text, zone, moment) => {
  expect(read(text, zone)).toEqual([`${moment}.000Z`]);
});

test.each([
  ['Mon Jun 22 09:34:31 BST 2026', 'UTC'],
  ['Wednesday', 'Europe/London'],
  ['Someday 09:34 BST', 'Europe/London'],
  ['Mon Jun 22 99:34:31 JST 2026', 'Asia/Tokyo'],
])('%s under %s cannot be read', (text, zone) => {
  expect(read(text, zone)).toEqual([]);
});

testWith('date')('what `date` prints is read in any zone, on both sides of each change of the clocks', () => {
  const changes = {
    'Europe/London': ['2026-03-29T01:00Z', '2026-10-25T01:00Z'],
    'Europe/Dublin': ['2026-03-29T01:00Z', '2026-10-25T01:00Z'],
    'Europe/Madrid': ['2026-10-25T01:00Z'],
    'America/New_York': ['2026-03-08T07:00Z', '2026-11-01T06:00Z'],
    'Australia/Lord_Howe': ['2026-04-04T15:00Z'],
    'Asia/Jerusalem': ['2026-10-24T23:00Z'],
    'Asia/Tokyo': ['2026-06-22T00:00Z'],
  };
  for (const [TZ, moments] of Object.entries(changes)) {
    for (const seconds of moments.flatMap((moment) =>
      [-1, 0].map((step) => Date.parse(moment) / 1000 + step),
    )) {
      const at = process.platform === 'linux' ? ['-d', `@${seconds}`] : ['-r', `${seconds}`];
      const printed = execFileSync('date', at, {
        env: { PATH: process.env.PATH, TZ },
        encoding: 'utf8',
      }).trim();
      expect([printed, read(printed, TZ)]).toEqual([
        printed,
        expect.arrayContaining([new Date(seconds * 1000).toJSON()]),
      ]);
    }
  }
});
