const { CountingSink } = require('../support/counting-sink');

const FATES = {
  accepted: { isTaken: true, reply: '250 Queued' },
  'reply lost': { isTaken: true },
  deferred: { isTaken: false, reply: '451 4.3.0 Try later' },
  refused: { isTaken: false, reply: '554 5.6.0 Content rejected' },
};

function headerOf(raw, name) {
  return new RegExp(`^${name}: (.*(?:\r\n[ \t].*)*)`, 'm').exec(raw)[1].replaceAll('\r\n', '');
}

/** Holds each mail unanswered until it is given a fate, so that sends are in progress while other things happen. */
class Relay extends CountingSink {
  isOpen = false;
  held = [];
  /** `{ recipient, id, subject, fate, isTaken }`, in the order in which they were decided. */
  mails = [];

  serve(socket) {
    super.serve(socket);
    // A relay keeps a whole mail even if its sender dies before the reply.
    socket.on('close', () => {
      for (const offer of this.held.filter((one) => one.socket === socket)) this.decide(offer, 'reply lost');
    });
  }

  receive(offer) {
    this.held.push(offer);
    if (this.isOpen) this.decide(offer, 'accepted');
  }

  decide(offer, fate) {
    const { recipient, raw, socket, answer } = offer;
    const { isTaken, reply } = FATES[fate];
    this.held.splice(this.held.indexOf(offer), 1);
    const [id, subject] = [headerOf(raw, 'X-Notification-Id'), headerOf(raw, 'Subject')];
    this.mails.push({ recipient, id, subject, fate, isTaken });
    if (reply) answer(reply);
    else socket.destroy();
  }

  /** Accepts every mail while `work` runs. */
  async whileOpen(work) {
    this.isOpen = true;
    // The newest first, which shows a mail that set out before an earlier one to its address had arrived.
    for (const offer of this.held.toReversed()) this.decide(offer, 'accepted');
    try {
      return await work();
    } finally {
      this.isOpen = false;
    }
  }
}

module.exports = { Relay };
