// The usual ways to allow so many a second. Each gives a function that says whether one more may pass now.
// A refused one does not count against the allowance.

function sliding(perSecond) {
  let taken = [];
  return (now) => {
    taken = taken.filter((at) => now - at < 1000);
    return taken.length < perSecond && taken.push(now) > 0;
  };
}

function fixed(perSecond) {
  let [second, taken] = [-1, 0];
  return (now) => {
    if (Math.floor(now / 1000) !== second) [second, taken] = [Math.floor(now / 1000), 0];
    return ++taken <= perSecond;
  };
}

function bucket(perSecond) {
  let [tokens, filledAt] = [perSecond, 0];
  return (now) => {
    tokens = Math.min(perSecond, tokens + ((now - filledAt) * perSecond) / 1000);
    filledAt = now;
    if (tokens < 1) return false;
    tokens--;
    return true;
  };
}

module.exports = { sliding, fixed, bucket };
