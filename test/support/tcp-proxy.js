const { once } = require('node:events');
const { connect, createServer } = require('node:net');

/** Runs each action `delayMs` after it was given, in order. The delays overlap, as those of packets on a wire do. */
function delayLine(delayMs) {
  const waiting = [];
  return (action) => {
    waiting.push(action);
    // On a busy machine timers fire out of order, so each runs the oldest action.
    setTimeout(() => waiting.shift()(), delayMs);
  };
}

/**
 * Stands before a port on loopback, and makes it seem `roundTripMs` away. `onWrite` sees each piece that a client sends.
 * A client beyond `mostConnections` is sent `refusal` and dropped.
 */
class TcpProxy {
  clients = new Set();

  static start(port, options) {
    return new TcpProxy().start(port, options);
  }

  async start(port, { roundTripMs = 0, onWrite, mostConnections = Infinity, refusal } = {}) {
    const options = { noDelay: true, allowHalfOpen: true };
    const carry = (from, to) => {
      const later = roundTripMs > 0 ? delayLine(roundTripMs / 2) : (action) => action();
      from.on('data', (bytes) => later(() => to.writable && to.write(bytes)));
      from.on('end', () => later(() => to.end()));
      from.on('error', () => later(() => to.destroy()));
    };
    this.server = createServer(options, (client) => {
      if (this.clients.size >= mostConnections) {
        client.on('error', () => client.destroy());
        return client.resume().end(refusal);
      }
      const server = connect({ ...options, port, host: '127.0.0.1' });
      this.clients.add(client);
      client.on('close', () => this.clients.delete(client));
      if (onWrite) client.on('data', onWrite);
      carry(client, server);
      carry(server, client);
    });
    await once(this.server.listen(0, '127.0.0.1'), 'listening');
    this.port = this.server.address().port;
    return this;
  }

  async stop() {
    for (const client of this.clients) client.destroy(new Error('The proxy has stopped.'));
    await once(this.server.close(), 'close');
  }
}

module.exports = { TcpProxy };
