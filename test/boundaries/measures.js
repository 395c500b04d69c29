const METRES_A_DEGREE = 111_200;

/** Every position of a geometry. */
function positionsOf({ coordinates, geometries }) {
  if (geometries) return geometries.flatMap(positionsOf);
  const flatten = (item) => (typeof item[0] === 'number' ? [item] : item.flatMap(flatten));
  return flatten(coordinates);
}

function metresBetween([x1, y1], [x2, y2]) {
  return METRES_A_DEGREE * Math.hypot((x1 - x2) * Math.cos((y1 * Math.PI) / 180), y1 - y2);
}

/** The farthest that a vertex of `one` is from the nearest vertex of `other`. */
function metresOff(one, other) {
  const others = positionsOf(other);
  return Math.max(...positionsOf(one).map((a) => Math.min(...others.map((b) => metresBetween(a, b)))));
}

function metresApart(one, other) {
  return Math.max(metresOff(one, other), metresOff(other, one));
}

/** The stored shapes of a code set, by code. No route shows them. */
async function shapesOf(tocsin, type) {
  const rows = await tocsin.sql('SELECT key, name, geometry FROM geocode WHERE type = $1', [type]);
  return Object.fromEntries(rows.map(({ key, ...shape }) => [key.slice(type.length + 1), shape]));
}

module.exports = { metresApart, metresBetween, metresOff, positionsOf, shapesOf };
