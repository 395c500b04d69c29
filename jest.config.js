const { availableParallelism } = require('node:os');

module.exports = {
  transform: {},
  globalSetup: '<rootDir>/test/support/global-setup.js',
  globalTeardown: '<rootDir>/test/support/global-teardown.js',
  setupFilesAfterEnv: ['<rootDir>/test/support/matchers.js'],
  roots: ['<rootDir>/test'],
  // `npm test` runs the files named *.test.js. Each other suite has a suffix and a script of its own.
  testMatch: [`**/*.${process.env.TOCSIN_SUITE ?? 'test'}.js`],
  // Looking up a global is slow in Jest's sandbox, and geometry does it in its inner loops.
  sandboxInjectedGlobals: ['Math', 'Number', 'Array', 'Infinity'],
  testTimeout: 60_000,
  // One more than the cores, since suites often wait. Few enough to share one PostgreSQL's connections.
  maxWorkers: Math.min(availableParallelism() + 1, 8),
};
