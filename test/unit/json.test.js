const { createHash } = require('node:crypto');
const fc = require('fast-check');
const { idempotencyOf } = require('../../dist/src/notifications/idempotency');
const { LIMITS } = require('../../dist/src/platform/limits');
const { parseJson } = require('../../dist/src/platform/text/json');

const LONG = JSON.stringify('x'.repeat(70_000));
const RUNS = { seed: 20300115, numRuns: 300 };

const { json } = fc.letrec((tie) => ({
  json: fc.oneof(
    { maxDepth: 4 },
    fc.constantFrom(LONG, LONG, '1.5', 'null', '"\\"],{\\\\"', '[ ]', '{}'),
    fc.array(tie('json'), { maxLength: 4 }).map((items) => `[ ${items.join(' ,')}]`),
    fc
      .array(fc.tuple(fc.constantFrom('a', 'b', '7', '__proto__'), tie('json')), { maxLength: 4 })
      .map((members) => `{${members.map(([name, value]) => `"${name}" :${value} `)}}`),
  ),
}));

function outcomeOf(parse, text) {
  try {
    return JSON.stringify(parse(text));
  } catch (error) {
    return /JSON/.test(error.message) ? 'refused' : error;
  }
}

test('a long text that is parsed in pieces gives what JSON.parse gives', () => {
  fc.assert(
    fc.property(json, (text) => outcomeOf(parseJson, text) === JSON.stringify(JSON.parse(text))),
    RUNS,
  );
});

test('a damaged one is refused just where JSON.parse refuses it', () => {
  const outcomes = new Set();
  fc.assert(
    fc.property(
      json,
      fc.nat(),
      fc.constantFrom('', ',', ']', '}', '[]', '"', ':', '0'),
      fc.nat(1),
      (text, place, put, cut) => {
        const marks = [...text.matchAll(/[^x]/g)];
        const { index } = marks[place % marks.length];
        const damaged = text.slice(0, index) + put + text.slice(index + cut);
        const expected = outcomeOf(JSON.parse, damaged);
        outcomes.add(expected === 'refused');
        return outcomeOf(parseJson, damaged) === expected;
      },
    ),
    { ...RUNS, numRuns: 600 },
  );
  expect(outcomes.size).toBe(2);
});

test('a fault in a long text is placed in the whole of it', () => {
  const text = `{"a":[${LONG},${LONG},{"b":1 2}]}`;
  expect(() => parseJson(text)).toThrow(`position ${text.indexOf('2}')}`);
  expect(() => parseJson(`{"a":[${LONG},1,{"b":"\\u0000"}]}`)).toThrow('a[2].b: contains a NUL');
});

test('a large request has the hash of its JSON with sorted keys, which is what stored keys hold', async () => {
  const line = Array.from({ length: 6001 }, (_, index) => [index, 0.5]);
  const request = { z: [{ y: line, x: 'é' }, 1], skipped: undefined, 10: new Date(0), 9: { b: 1, a: line } };
  const sorted = { 9: { a: line, b: 1 }, 10: new Date(0), z: [{ x: 'é', y: line }, 1] };
  const { requestHash } = await idempotencyOf('key', request);
  expect(requestHash).toEqual(createHash('sha256').update(JSON.stringify(sorted)).digest());
});

test.each([
  ['jsonValues', () => `[${'0,'.repeat(LIMITS.jsonValues)}0]`],
  ['jsonObjects', () => `[${'{},'.repeat(LIMITS.jsonObjects)}{}]`],
  ['jsonMembers', () => `{${'"a":0,'.repeat(LIMITS.jsonMembers)}"a":0}`],
])('a text past %s is refused by that name', (limit, text) => {
  expect(() => parseJson(text())).toThrow(limit);
});
