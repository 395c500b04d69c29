const { once } = require('node:events');
const { createServer } = require('node:net');

const END_OF_DATA = '\r\n.\r\n';

/**
 * An SMTP listener for volume: it parses no MIME, and tells `onMail` only the recipient and the raw text.
 * Set `fault` to `drop`, `hang` or `defer` to have it misbehave once it has a whole mail.
 */
class CountingSink {
  fault = undefined;
  faultsShown = 0;
  replyDelayMs = 0;
  sockets = new Set();

  constructor(onMail) {
    this.onMail = onMail;
  }

  async start() {
    this.server = createServer({ noDelay: true }, (socket) => this.serve(socket)).listen(0, '127.0.0.1');
    await once(this.server, 'listening');
    this.url = `smtp://127.0.0.1:${this.server.address().port}`;
    return this;
  }

  receive({ recipient, raw, socket, answer }) {
    if (!this.fault) {
      this.onMail(recipient, raw);
      return answer('250 Queued');
    }
    this.faultsShown++;
    if (this.fault === 'drop') socket.destroy();
    if (this.fault === 'defer') answer('451 4.3.0 Try later');
  }

  serve(socket) {
    let [unread, recipient, inData, isHolding, freeAt] = ['', undefined, false, false, 0];
    const [delayed, bodyParts] = [[], []];
    const answer = (line) => {
      if (!this.replyDelayMs) return socket.write(`${line}\r\n`);
      // Replies queue behind each other, so pipelining does not hide the delay.
      freeAt = Math.max(freeAt, performance.now()) + this.replyDelayMs;
      // On a busy machine timers fire out of order, so each sends the oldest reply.
      delayed.push(line);
      setTimeout(() => socket.write(`${delayed.shift()}\r\n`), freeAt - performance.now());
    };
    const obey = (line) => {
      const verb = line.slice(0, 4).toUpperCase();
      if (verb === 'RCPT') recipient = /<(.*)>/.exec(line)[1];
      inData = verb === 'DATA';
      if (verb === 'QUIT') socket.end('221 Bye\r\n');
      else
        answer({ EHLO: '250-sink\r\n250-PIPELINING\r\n250 8BITMIME', DATA: '354 Go on' }[verb] ?? '250 OK');
    };
    const take = (lastPart) => {
      [inData, isHolding] = [false, true];
      const raw = bodyParts.splice(0).join('') + lastPart;
      let wasHeld = false;
      const answerMail = (line) => {
        answer(line);
        isHolding = false;
        if (wasHeld) readOn();
      };
      this.receive({ recipient, raw, socket, answer: answerMail });
      wasHeld = isHolding;
    };
    // Replies go in the order of their commands, so what is pipelined behind an unanswered mail waits.
    const readOn = () => {
      socket.cork();
      for (let end; !isHolding && (end = unread.indexOf(inData ? END_OF_DATA : '\r\n')) >= 0;) {
        const part = unread.slice(0, end);
        unread = unread.slice(end + (inData ? END_OF_DATA.length : 2));
        (inData ? take : obey)(part);
      }
      // Set aside, or a large mail would be searched from its start for every packet.
      if (inData) {
        bodyParts.push(unread.slice(0, -END_OF_DATA.length));
        unread = unread.slice(-END_OF_DATA.length);
      }
      socket.uncork();
    };

    this.sockets.add(socket);
    // A sender that is killed resets its connections.
    socket.on('error', () => socket.destroy()).on('close', () => this.sockets.delete(socket));
    socket.setEncoding('latin1').on('data', (text) => {
      unread += text;
      readOn();
    });
    answer('220 sink');
  }

  async stop() {
    for (const socket of this.sockets) socket.destroy();
    await once(this.server.close(), 'close');
  }
}

module.exports = { CountingSink };
