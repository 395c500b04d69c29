const { useTocsin } = require('../support/suite');

// Starting a server costs more than these cases do, so they share one.
const tocsin = useTocsin();

describe('US counties and zones', () => require('./counties.cases')(tocsin));
describe("the finest shape of an agency's area", () => require('./finest.cases')(tocsin));
describe('aliases', () => require('./aliases.cases')(tocsin));
describe('downloaded shapes', () => require('./supply.cases')(tocsin));
