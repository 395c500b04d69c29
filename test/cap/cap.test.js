const { useTocsin } = require('../support/suite');

// Starting a server costs more than these cases do, so they share one.
const tocsin = useTocsin({ OUTBOUND_ALLOW: '127.0.0.1/32' });

describe('CAP in', () => require('./intake.cases')(tocsin));
describe('Update and Cancel', () => require('./threads.cases')(tocsin));
describe("a warning's life", () => require('./lives.cases')(tocsin));
describe('polled ends and latecomers', () => require('./late.cases')(tocsin));
describe('all-clears', () => require('./all-clears.cases')(tocsin));
describe('sources', () => require('./sources.cases')(tocsin));
describe('CAP out', () => require('./export.cases')(tocsin));
