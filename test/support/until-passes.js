const { eventually } = require('./eventually');

/** Calls `assertions` until it no longer throws. */
function untilPasses(assertions, patienceMs) {
  return eventually(async () => {
    await assertions();
    return true;
  }, patienceMs);
}

module.exports = { untilPasses };
