const fc = require('fast-check');
const { compileExpression } = require('../../dist/src/matching/expression/compile');
const { ExpressionError } = require('../../dist/src/matching/expression/parse');

const PARAMETERS = [
  { name: 'wind', type: 'Double', unit: 'km/h' },
  { name: 'cold', type: 'Double', unit: '°C' },
  { name: 'rain', type: 'Double' },
  { name: 'crop', type: 'String' },
  { name: 'hail', type: 'Boolean' },
  { name: 'peak', type: 'Date' },
  { name: 'level', type: 'CodeList', validValues: ['yellow', 'orange', 'red'] },
];
const FACTS = new Map(
  Object.entries({
    wind: 20,
    cold: -3,
    crop: 'Olive Tree',
    hail: true,
    peak: '2030-01-15T06:00:00+01:00',
    level: 'orange',
    messageType: 'Storm',
  }),
);

test.each([
  ['$wind > 14.0 km/h && wind < 79;', true],
  ['wind >= 20 and wind <= 20 AND wind = 20 and wind != 21', true],
  ['cold < -2 °C', true],
  ['wind > 50 || hail && cold > 0', false],
  ['(wind > 50 or hail) and not cold > 0', true],
  ['crop in ["Vine", "Olive Tree"]', true],
  ['contains(crop, "olive")', true],
  ['messageType == "Flood"', false],
  ['level >= "orange" && level < "red"', true],
  ['peak < "2030-01-15T05:30:00Z"', true],
  ['rain > 1', undefined],
  ['!(rain > 1)', undefined],
  ['rain > 1 || hail', true],
  ['rain > 1 && !hail', false],
])('%s is %s', (text, truth) => {
  expect(compileExpression(text, PARAMETERS)(FACTS)).toBe(truth);
});

test.each([
  'wind >',
  'wind > "strong"',
  'wind > 14 m/s',
  'wind + 1 > 2',
  'crop > "a"',
  'level == "green"',
  '1 < wind < 30',
  'wind',
  'wind > 1, hail',
  'process.exit(1)',
  'constructor == 1',
  `${'('.repeat(2000)}hail${')'.repeat(2000)}`,
])('wrong expression %# is refused with a position', (text) => {
  expect(() => compileExpression(text, PARAMETERS)).toThrow(/position \d+/);
});

test.each([
  ...['wind ≥ 20', 'wind≤20', 'wind ≠ 21', 'wind <> 21', 'wind => 20', 'wind > = 20', 'wind === 20'],
  ...[
    'cold = −3',
    'cold > –4 °C',
    'cold < ‑2ºC',
    'cold < 0 ° c',
    'cold < 0℃',
    'wind = 20 KM/H',
    'wind = 20 km / h',
  ],
  ...['“Olive Tree”', '„Olive Tree“', '‚Olive Tree‘', '‘Olive Tree’', '« Olive Tree »', '»Olive Tree«'].map(
    (text) => `crop == ${text}`,
  ),
  ...[
    'crop == "Vine” or crop == "Olive Tree”',
    'crop == ´Olive Tree´',
    'crop != "a “b” c"',
    'crop != ‘l’Horta’',
  ],
  ...['Hail And Not wind > 20', 'hail == TRUE Or False', 'level In ["ORANGE"]', 'Contains(CROP, “TREE”)'],
  ...['wind\u00a0>\u202f19\u00a0km/h\u00a0and\u3000hail', '\ufeff\u200ewind\u200b > 1', 'wi\u00adnd > 1'],
  ...[
    '（ｗｉｎｄ ＞＝ ２０ ＆＆ ｈａｉｌ）',
    'wind in ［５，２０］',
    'wind in [20,5]',
    'wind in [5 20]',
    'wind not in [2,5]',
  ],
  ...['level >= "Orange "', 'peak > “2030–01–14”', 'messagetype = " STORM"', 'crop in [" olive  tree"]'],
  'not crop != "OLIVE TREE"',
])('%s is taken as it was typed', (text) => {
  expect(compileExpression(text, PARAMETERS)(FACTS)).toBe(true);
  expect(compileExpression(`!(${text})`, PARAMETERS)(FACTS)).toBe(false);
});

test.each([
  ['wind ≥ 60,5', /point, not a comma, so write 60\.5 for 60,5 at position 8$/],
  ['(wind > 60,5 km/h or hail)', /write 60\.5 for 60,5 at position 9$/],
  ['wind > 1,500', /separator of thousands, so rewrite 1,500 at position 8$/],
  ['wind > 1.000,5', /separator of thousands.* position 8$/],
  ['wind in [1\u00a0000]', /separator of thousands.* position 10$/],
  ['wind > 5 und hail', /Expected an operator.* found "und" at position 10$/],
  ['hail y (wind > 5)', /Expected an operator.* found "y" at position 6$/],
  ['wind > 5 and', /after and at position 13$/],
  ['crop == „olive', /Nothing closes the quotation mark at position 9$/],
  ['hail and (wind > 5', /Nothing closes the bracket at position 10$/],
  ['crop == olive', /"olive" \(a text needs quotes around it\) at position 9$/],
  ['crop contains "a"', /Write contains\(parameter, "text"\).* position 6$/],
  ['hail & wnid > 5', /did you mean wind\?\) at position 8$/],
  ['1 < wind < 30', /two comparisons/],
  ['wind > 5–10', /no arithmetic, so – cannot stand at position 9$/],
  ['wind ≈ 5', /Unexpected "≈" at position 6$/],
  ['wind > 5 M/S', /measured in km\/h, so "M\/S" cannot stand/],
])('%s is refused for its real cause', (text, cause) => {
  expect(() => compileExpression(text, PARAMETERS)).toThrow(cause);
});

test.each([
  ['Jabloň', 'JABLON\u030c'],
  ['Straße', 'STRASSE'],
  ['l’Horta – Nord', "L'horta - nord "],
])('the text %j equals %j', (written, crop) => {
  expect(compileExpression(`crop == "${written}"`, PARAMETERS)(new Map([['crop', crop]]))).toBe(true);
});

test('case counts where a topic tells names, values or units apart by it', () => {
  const parameters = [
    { name: 'ph', type: 'Double' },
    { name: 'pH', type: 'Double' },
    { name: 'size', type: 'String', validValues: ['xs', 'XS', 'L'] },
    { name: 'power', type: 'Double', unit: 'MW' },
  ];
  const truthOf = (text, size = 'XS') =>
    compileExpression(text, parameters)(new Map(Object.entries({ ph: 1, pH: 2, size, power: 5 })));
  expect(truthOf('ph == 1 && pH == 2 && size == "XS" && size != "xs" && power == 5 mw')).toBe(true);
  expect(truthOf('size == "l"', 'L')).toBe(true);
  for (const unclear of ['PH > 1', 'size == "Xs"', 'power > 1 mW'])
    expect(() => truthOf(unclear)).toThrow(ExpressionError);
});

test('any run of tokens either compiles and runs, or is refused as an expression', () => {
  const tokens =
    'wind $crop hail level peak 1 -2.5 1e999 "red" \' ( ) [ ] , . ! not and || in == < ? : ; km/h contains this null ≥ − „ ” 1,5 ° \\ €'.split(
      ' ',
    );
  fc.assert(
    fc.property(fc.array(fc.constantFrom(...tokens), { maxLength: 9 }), (words) => {
      try {
        return [true, false, undefined].includes(compileExpression(words.join(' '), PARAMETERS)(FACTS));
      } catch (error) {
        return error instanceof ExpressionError;
      }
    }),
    { seed: 20300115, numRuns: 5000 },
  );
});
