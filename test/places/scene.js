const { agency, cap, info } = require('../cap/alerts');
const { within } = require('../support/shapes');

/** CAP geocodes, from lists of values by their set. */
function geocodes(bySet) {
  return Object.entries(bySet).flatMap(([valueName, values]) =>
    values.map((value) => ({ valueName, value })),
  );
}

/** A ring in CAP's text. */
function ring(west, south, east, north) {
  return `${south},${west} ${south},${east} ${north},${east} ${north},${west} ${south},${west}`;
}

function features(...list) {
  return {
    type: 'FeatureCollection',
    features: list.map(([properties, geometry]) => ({ type: 'Feature', properties, geometry })),
  };
}

/** An agency with one subscriber for each of `areas`. Its `warn` resolves to the names of those who were told. */
async function scene(tocsin, areas) {
  const desk = await agency(tocsin);
  const people = await Promise.all(
    Object.entries(areas).map(async ([name, area]) => [
      name,
      await tocsin.subscriber(desk.topic, area ? within(area) : {}),
    ]),
  );
  return {
    ...desk,
    async warn(area, members) {
      const named = [area].flat().map((one) => ({ areaDesc: 'The region', ...one }));
      const issued = await desk.issue(cap({ info: info({ area: named, ...members }) }));
      const told = people.filter(([, { username }]) => issued.told.includes(username));
      const texts = told.map(([name, { username }]) => [name, tocsin.smtp.to(username).at(-1).text]);
      return { ...issued, told: told.map(([name]) => name), texts: Object.fromEntries(texts) };
    },
  };
}

module.exports = { features, geocodes, ring, scene };
