const { createHash } = require('node:crypto');

/** Chance that a seed repeats. */
class Dice {
  throws = 0;

  constructor(seed) {
    this.seed = seed;
  }

  below(limit) {
    return createHash('sha256').update(`${this.seed} ${this.throws++}`).digest().readUInt32BE() % limit;
  }

  /** Always one throw, also for an empty list, so that timing does not shift the later ones. */
  pick(items) {
    return items[this.below(2 ** 32) % items.length];
  }

  shuffled(items) {
    const keyed = items.map((item) => ({ item, key: this.below(2 ** 32) }));
    return keyed.sort((a, b) => a.key - b.key).map(({ item }) => item);
  }
}

module.exports = { Dice };
