const { useTocsin } = require('../support/suite');

// One server, set up as docs/compatibility.md says, serves the clients of all three systems.
const tocsin = useTocsin({
  TRUSTED_NETWORKS: '127.0.0.0/8',
  TRUSTED_NETWORKS_MANAGE_SYSTEM: 'true',
  AGENT_ALERT_TYPE: 'system',
  MOXIE_TIME_ZONE: 'Europe/London',
});

describe("the agent's callers", () => require('./agent.cases')(tocsin));
describe("Moxie's clients", () => require('./moxie.cases')(tocsin));
describe("FOODIE's clients", () => require('./foodie.cases')(tocsin));
describe('subscribers whose codes have no shape', () => require('./shapeless.cases')(tocsin));
