const { blocksIn } = require('../../dist/src/cap/intake/life/blocks');
const { differenceOf } = require('../../dist/src/cap/intake/life/area-difference');
const { Lineage, outlineOf } = require('../../dist/src/cap/intake/life/lineage');
const { stateOf } = require('../../dist/src/cap/intake/life/state');
const { decide } = require('../../dist/src/followups/warnings/decide');
const { Dice } = require('../model/dice');

const NOW = Date.UTC(2030, 0, 15, 12);
const at = (minutes) => new Date(NOW + minutes * 60_000).toISOString();
const pairs = (valueName, ...values) => values.map((value) => ({ valueName, value }));
const area = (geocodes, ...polygons) => ({ areaDesc: '', polygons, circles: [], geocodes });
const ring = (x, size = 1) => [
  [x, 0],
  [x + size, 0],
  [x + size, size],
  [x, size],
  [x, 0],
];
const block = (cells, members) => ({
  ...{ language: 'en', event: 'Frost', severity: 'Moderate', certainty: 'Likely', expires: at(600) },
  ...{
    responseTypes: [],
    eventCodes: [],
    parameters: [],
    areas: [area(pairs('CELL', ...cells))],
    ...members,
  },
});
const document = (identifier, minutes, msgType, references, ...infos) => ({
  ...{ identifier, msgType, infos, references, sender: 'duty', sent: at(minutes) },
});

/** Takes a document as the intake does: what is no longer a head is closed for good. */
class Family {
  alerts = new Map();
  open = new Set();

  take(...alerts) {
    for (const alert of alerts) {
      this.alerts.set(alert.identifier, alert);
      this.open.add(alert.identifier);
    }
    const outlines = [...this.alerts].map(([id, alert]) => outlineOf(id, alert, blocksIn(alert, NOW)));
    this.state = stateOf(new Lineage(outlines), this.open, this.alerts, NOW);
    this.open = new Set(this.state.heads.map(({ id }) => id));
    return this;
  }

  /** The blocks that hold in a cell, each with the document that it is of. */
  in(cell) {
    const isHere = ({ info }) =>
      info.areas.some(({ geocodes }) => geocodes.some(({ value }) => value === cell));
    return this.state.heads.flatMap(({ id, blocks }) =>
      blocks.filter(isHere).map(({ facts }) => ({ id, facts })),
    );
  }
}

const seen = ({ facts }) => ({ matched: { element: 0 }, facts, coverage: ['0'], places: ['here'] });
const outlook = (wanted = [], rest) => ({ wanted, unwanted: [], ends: [], ...rest });
const decided = (told, now, rest) =>
  decide({
    told,
    before: outlook(told),
    now,
    inForce: [],
    waits: false,
    isUpToDate: true,
    time: NOW,
    ...rest,
  });

describe('any order of the same documents', () => {
  const CELLS = ['a', 'b', 'c', 'd'];
  function history(dice) {
    const some = () => dice.shuffled(CELLS).slice(dice.below(CELLS.length));
    const warning = () =>
      block(some(), {
        severity: dice.pick(['Moderate', 'Severe']),
        event: dice.pick(['Frost', 'Frost', 'Wind']),
      });
    const documents = [document('0', -100, 'Alert', [], block(CELLS), block(CELLS, { event: 'Wind' }))];
    for (let count = 1; count < 6; count++) {
      const references = dice.shuffled(documents).slice(0, 1 + dice.below(2));
      const coded = { responseTypes: ['AllClear'] };
      const [msgType, ...infos] = dice.pick([
        ['Update', warning()],
        ['Update', warning(), warning()],
        ['Update', warning(), block(some(), coded)],
        ['Cancel', block(some())],
        ['Cancel'],
      ]);
      const latest = Math.max(...references.map(({ sent }) => (Date.parse(sent) - NOW) / 60_000));
      documents.push(document(String(count), latest + 1 + dice.below(3), msgType, references, ...infos));
    }
    return documents;
  }

  test.each([1, 2, 3])('leaves the same in force, and everyone believing just that (seed %i)', (seed) => {
    const dice = new Dice(seed);
    const summaryOf = (family) =>
      CELLS.map((cell) => family.in(cell).map(({ id, facts }) => `${id} ${facts.hazard}`));
    const changes = new Set();
    for (let round = 0; round < 150; round++) {
      const documents = history(dice);
      const [family, beliefs] = [new Family(), new Map()];
      for (const alert of dice.shuffled(documents)) {
        family.take(alert);
        for (const cell of CELLS) {
          const [told, holding] = [beliefs.get(cell) ?? [], family.in(cell).map(seen)];
          const { change, shown } = decided(told, outlook(holding));
          changes.add(change);
          expect(change === 'ended').toBe(told.length > 0 && holding.length === 0);
          if (shown) beliefs.set(cell, shown);
        }
      }
      const atOnce = new Family().take(...documents);
      expect(summaryOf(family)).toEqual(summaryOf(atOnce));
      expect(CELLS.map((cell) => beliefs.get(cell)?.length ?? 0)).toEqual(
        CELLS.map((cell) => atOnce.in(cell).length),
      );
    }
    expect([...changes].sort()).toEqual(['changed', 'ended', 'new', 'none', 'unchanged']);
  });
});

test('segments of one event stand side by side, and a later one takes over only its own area', () => {
  const segment = (id, minutes, action, ...cells) =>
    document(
      id,
      minutes,
      'Alert',
      [],
      block(cells, { parameters: pairs('VTEC', `/O.${action}.KZZZ.WS.W.0003.000000T0000Z-300116T0000Z/`) }),
    );
  const family = new Family().take(segment('west', -50, 'NEW', 'a', 'b'), segment('east', -50, 'NEW', 'c'));
  family.take(segment('later', -20, 'CON', 'b'), segment('end', -10, 'CAN', 'c'));
  expect(['a', 'b', 'c'].map((cell) => family.in(cell).map(({ id }) => id))).toEqual([
    ['west'],
    ['later'],
    [],
  ]);
});

test.each([
  [{ severity: 'Minor' }, 'warning'],
  [{ severity: 'Minor', responseTypes: ['None'] }, 'calm'],
  [{ severity: 'Minor', certainty: 'Unlikely' }, 'calm'],
  [{ severity: 'Minor', responseTypes: ['None'], eventCodes: pairs('GROUP', 'FROST') }, 'warning'],
  [{ severity: 'Minor', responseTypes: ['None'], instruction: 'Stay in port.' }, 'warning'],
  [
    {
      severity: 'Minor',
      responseTypes: ['None'],
      parameters: pairs('awareness_level', '2; yellow; Moderate'),
    },
    'warning',
  ],
  [{ parameters: pairs('awareness_level', '1; Green; Minor') }, 'calm'],
  [{ eventCodes: pairs('SIVS', 'OUTLOOK') }, 'calm'],
  [{ responseTypes: ['None'] }, 'warning'],
  [{ expires: at(-60) }, 'end'],
  [{ expires: at(-30) }, 'warning'],
  [{ expires: at(-60), parameters: pairs('eventEndingTime', at(60)) }, 'warning'],
])("an Update's block with %j is of the kind %s", (members, role) => {
  expect(blocksIn(document('one', -60, 'Update', [], block(['a'], members)), NOW)[0].role).toBe(role);
});

describe('taking one area from another', () => {
  const zones = (...codes) => pairs('UGC', ...codes.map((one) => `XXZ00${one}`));

  test('a county that an ended zone lies in stays, since another zone may lie in it too', () => {
    const { areas } = differenceOf(
      [area([...zones(1, 2), ...pairs('SAME', '1', '2')])],
      [area([...zones(1), ...pairs('SAME', '1')])],
      true,
    );
    expect(areas[0].geocodes).toEqual([...zones(2), ...pairs('SAME', '1', '2')]);
  });

  test('of two polygons under one code, only the one that is named goes', () => {
    const [west, east] = [0, 5].map((x) => area(pairs('ISO2', 'ES'), ring(x)));
    expect(differenceOf([west, east], [west], false).areas).toEqual([east]);
  });

  test('a polygon goes with one around it, and stays with an exception for one within it', () => {
    const [small, large] = [
      area(
        [],
        ring(0.2, 0.5).map(([x, y]) => [x, y + 0.2]),
      ),
      area([], ring(0)),
    ];
    expect(differenceOf([small], [large], false)).toEqual({ areas: [], except: [] });
    expect(differenceOf([large], [small], false)).toEqual({ areas: [large], except: [small] });
  });
});

describe('the decision for one person', () => {
  const said = (members, minutes = -60) =>
    blocksIn(document('one', minutes, 'Alert', [], block(['a'], members)), NOW).map(seen);

  test.each([
    [{ description: 'Other words', headline: 'Another headline' }, 'unchanged'],
    [{ onset: at(-5) }, 'unchanged'],
    [{ onset: at(30) }, 'changed'],
    [{ expires: at(700) }, 'changed'],
    [{ severity: 'Severe' }, 'changed'],
    [{ responseTypes: ['Evacuate'] }, 'changed'],
  ])('a reissue with %j is %s', (members, change) => {
    expect(decided(said({ onset: at(-60) }), outlook(said(members, -5))).change).toBe(change);
  });

  test('expiry tells nobody, but an all-clear that comes after it does', () => {
    const expired = said({ expires: at(-10) });
    expect(decided(expired, outlook()).change).toBe('none');
    expect(decided(expired, outlook([], { ends: said({ responseTypes: ['AllClear'] }) })).change).toBe(
      'ended',
    );
    expect(decided(said({ expires: at(-2000) }, -3000), outlook()).change).toBe('lapsed');
  });

  test("a tracked event's cancellation is told in its own words, though both messages have expired", () => {
    const tracked = (action) => ({
      expires: at(-10),
      parameters: pairs('VTEC', `/O.${action}.PZZZ.TS.W.0001.0-0/`),
    });
    const ends = said(tracked('CAN'), -10);
    expect(decided(said(tracked('NEW')), outlook([], { ends }))).toMatchObject({
      change: 'ended',
      shown: ends,
    });
  });

  test('while ends wait, only one that the issuer states is told', () => {
    expect(decided(said(), outlook(), { waits: true }).change).toBe('none');
    const ends = said({ responseTypes: ['AllClear'] });
    expect(decided(said(), outlook([], { ends }), { waits: true }).change).toBe('ended');
  });

  test('a warning that falls below their filter under another name is not over', () => {
    const now = outlook([], { unwanted: said({ event: 'Light frost', severity: 'Minor' }) });
    expect(decided(said(), now).change).toBe('changed');
  });
});
