const { Effort } = require('../../dist/src/matching/effort');
const { Shape } = require('../../dist/src/matching/geometry/shape');
const { Matcher } = require('../../dist/src/matching/matcher');
const { shapeOfBox } = require('../../dist/src/geocodes/stored-shape');
const { LIMITS } = require('../../dist/src/platform/limits');
const { times, toAndFro } = require('../support/heavy-inputs');
const { circle, element, point } = require('../support/shapes');

test('shapes that do not touch count as touching once the effort is spent', () => {
  const [a, b] = [new Shape(toAndFro(200)), new Shape(toAndFro(200, 0.5))];
  expect(a.intersects(b)).toBe(false);
  expect(a.intersects(b, new Effort(1000))).toBe(true);
});

test('a box is never called outside for want of effort', () => {
  const shape = new Shape(circle([0, 0], 5, 1000));
  const verdicts = new Set(times(200, (steps) => shape.locate([1, 1, 2, 2], new Effort(steps))));
  expect([...verdicts]).toEqual(['boundary', 'inside']);
});

test('detailed shapes that are not tangled are told apart within the limit', () => {
  const ring = circle([0, 0], 5, 50_000);
  ring.coordinates.push(circle([0, 0], 4.001, 50_000).coordinates[0]);
  expect(
    new Shape(ring).intersects(new Shape(circle([0, 0], 4, 100_000)), new Effort(LIMITS.areaSteps)),
  ).toBe(false);
});

test('a box that stands in for a shape holds all of itself, however wide', () => {
  const shape = shapeOfBox([-170, -10, 170, 10]);
  expect([0, 169, 175].map((x) => shape.intersects(new Shape(point(x, 0))))).toEqual([true, true, false]);
});

test('a filter that runs out of steps matches the elements that are left, and costs other filters nothing', () => {
  const matcher = new Matcher(
    { parameters: [{ name: 'crop', type: 'String' }], features: [] },
    { messageType: 'Storm', infoElements: times(100, () => element({ crop: 'a'.repeat(20_000) })) },
  );
  const truthsOf = (count) =>
    matcher.decide({ expression: times(count, () => 'contains(crop,"b")').join('||'), features: [] }).truths;
  expect([truthsOf(200)[0], truthsOf(200)[99]]).toEqual([false, true]);
  expect(truthsOf(2)).not.toContain(true);
});
