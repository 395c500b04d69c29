const { CountingSink } = require('./counting-sink');

/** An SMTP listener that counts the different people that each notification has reached. */
class Headcount extends CountingSink {
  people = new Map();

  constructor() {
    super((recipient, raw) => {
      const [, id] = /^X-Notification-Id: (.*)\r/m.exec(raw);
      this.people.set(id, (this.people.get(id) ?? new Set()).add(recipient));
    });
  }

  reached(id) {
    return this.people.get(id)?.size ?? 0;
  }
}

module.exports = { Headcount };
