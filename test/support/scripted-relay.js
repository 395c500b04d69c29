const { once } = require('node:events');
const { createServer } = require('node:net');

const END_OF_DATA = '\r\n.\r\n';

/**
 * An SMTP listener whose every reply a test can replace. `script` gets `{ verb, line, recipient, session }`, where the verb
 * is a command's, GREETING or BODY. It returns, or promises, a reply's text, null to hang up, or nothing for the usual reply.
 */
class ScriptedRelay {
  /** `{ number, verbs, packets, taken, socket }` for each connection. */
  sessions = [];
  /** `{ recipient, raw }` for each whole body, whatever its reply. */
  bodies = [];

  constructor(script, extensions) {
    Object.assign(this, { script, extensions });
  }

  static async start(script = () => undefined, extensions = ['PIPELINING']) {
    const relay = new ScriptedRelay(script, extensions);
    relay.server = createServer({ noDelay: true }, (socket) => relay.serve(socket)).listen(0, '127.0.0.1');
    await once(relay.server, 'listening');
    relay.url = `smtp://127.0.0.1:${relay.server.address().port}`;
    return relay;
  }

  usualReply(verb, { hasSender, hasRecipient }) {
    if (verb === 'MAIL' && hasSender) return '503 5.5.1 Nested MAIL';
    if (verb === 'RCPT' && !hasSender) return '503 5.5.1 Need MAIL';
    if (verb === 'DATA') return hasRecipient ? '354 Go on' : '554 5.5.1 No valid recipients';
    if (verb === 'EHLO')
      return ['relay', ...this.extensions].map((line) => `250-${line}\r\n`).join('') + '250 OK';
    return { GREETING: '220 relay', AUTH: '235 Welcome', QUIT: '221 Bye' }[verb] ?? '250 OK';
  }

  async answer(session, verb, line) {
    session.verbs.push(verb);
    if (verb === 'RCPT') session.recipient = /<(.*)>/.exec(line)[1];
    const { recipient, socket } = session;
    if (verb === 'BODY' && session.hasRecipient) this.bodies.push({ recipient, raw: line });
    const scripted = await this.script({ verb, line, recipient, session });
    if (scripted === null) return socket.destroy();
    const reply = scripted ?? this.usualReply(verb, session);
    const isOk = reply.startsWith('250');
    if (verb === 'MAIL') session.hasSender ||= isOk;
    if (verb === 'RCPT') session.hasRecipient = isOk;
    if (verb === 'BODY' || verb === 'RSET') session.hasSender = session.hasRecipient = false;
    if (verb === 'BODY' && isOk) session.taken++;
    session.inData = reply.startsWith('354');
    if (socket.writable) socket[/^[24]21/.test(reply) ? 'end' : 'write'](`${reply}\r\n`);
  }

  async serve(socket) {
    const session = { number: this.sessions.length, verbs: [], packets: [], taken: 0, socket };
    this.sessions.push(session);
    let [unread, turn] = ['', this.answer(session, 'GREETING')];
    const work = async () => {
      while (socket.writable) {
        const [text, end] = session.inData ? [`\r\n${unread}`, END_OF_DATA] : [unread, '\r\n'];
        const at = text.indexOf(end);
        if (at < 0) return;
        unread = text.slice(at + end.length);
        if (session.inData) await this.answer(session, 'BODY', text.slice(2, at + 2));
        else await this.answer(session, text.slice(0, 4).trim(), text.slice(0, at));
      }
    };
    socket.on('error', () => socket.destroy());
    socket.setEncoding('latin1').on('data', (text) => {
      session.packets.push(text);
      unread += text;
      turn = turn.then(work);
    });
  }

  async stop() {
    for (const { socket } of this.sessions) socket.destroy();
    await once(this.server.close(), 'close');
  }
}

module.exports = { ScriptedRelay };
