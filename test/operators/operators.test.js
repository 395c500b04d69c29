const { useIdentityProvider } = require('../support/single-sign-on');
const { useTocsin } = require('../support/suite');

const singleSignOn = useIdentityProvider();
const tocsin = useTocsin(async () => ({ ...(await singleSignOn()), OUTBOUND_ALLOW: '127.0.0.1' }));

// The first start comes first, while the installation is still unused.
describe('the first start', () => require('./first-start.cases')(tocsin));
describe('signing in', () => require('./sign-in.cases')(tocsin));
describe('roles', () => require('./roles.cases')(tocsin));
describe('the audit trail', () => require('./audit.cases')(tocsin));
