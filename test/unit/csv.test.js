const { parse } = require('csv-parse/sync');
const fc = require('fast-check');
const { csvLine, unguarded } = require('../../dist/src/platform/text/csv');

describe('a CSV cell', () => {
  test.each([
    ['=1+1', "'=1+1"],
    ["'=1+1", "''=1+1"],
    ["'t Hart", "'t Hart"],
    ['a;@b', "a;'@b"],
  ])('holds %j as %j', (text, cell) => {
    expect(parse(csvLine([text]))).toEqual([[cell]]);
    expect(unguarded(cell)).toBe(text);
  });

  test('never begins a formula, and gives back any text', () => {
    const texts = fc.string({ unit: fc.constantFrom(..."''=+-@＝ \"\u00a0;,\t\r\na") });
    const property = fc.property(texts, (text) => {
      const [[cell]] = parse(csvLine([text, 'next']));
      expect(cell).not.toMatch(/(^|[;\t\r\n])[ "\u00a0]*[=+\-@＝]/);
      expect(unguarded(cell)).toBe(text);
    });
    fc.assert(property, { seed: 1, numRuns: 1000 });
  });
});
