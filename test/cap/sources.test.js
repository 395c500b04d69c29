const { useTocsin } = require('../support/suite');

const tocsin = useTocsin({ OUTBOUND_ALLOW: '127.0.0.1/32' });

describe('formats', () => require('./formats.cases')(tocsin));
describe('presets', () => require('./presets.cases')(tocsin));
describe('tocsin source', () => require('./source-command.cases')(tocsin));
