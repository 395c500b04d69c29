const { once } = require('node:events');
const { createServer, request } = require('node:http');
const { connect } = require('node:net');

const LOGIN = `Basic ${Buffer.from('tocsin:p@ss/word').toString('base64')}`;

/** An HTTP proxy with a login. Whatever host it is asked for, it connects to that port of loopback. */
class LoopbackProxy {
  /** Such as `CONNECT example.org:443`. */
  asked = [];
  /** The statuses of its next responses. 0 hangs up. */
  refusals = [];
  #sockets = new Set();

  async start(server = createServer(), scheme = 'http') {
    this.server = server;
    server.on('connection', (socket) => this.#sockets.add(socket));
    server.on('connect', (asking, socket) => {
      const status = this.#refusalOf(asking);
      if (status !== undefined) return socket.end(status ? `HTTP/1.1 ${status} No\r\n\r\n` : '');
      const far = connect(asking.url.split(':').at(-1), '127.0.0.1', () => {
        socket.write('HTTP/1.1 200 OK\r\n\r\n');
        socket.pipe(far).pipe(socket);
      });
      far.on('error', () => socket.destroy());
      socket.on('error', () => far.destroy()).on('close', () => far.destroy());
    });
    server.on('request', (asking, response) => {
      const status = this.#refusalOf(asking);
      if (status) return response.writeHead(status).end();
      const { port, pathname, search } = new URL(asking.url);
      const { method, headers } = asking;
      const to = { host: '127.0.0.1', port, path: pathname + search, method, headers, agent: false };
      asking.pipe(
        request(to, (answer) => answer.pipe(response.writeHead(answer.statusCode, answer.headers))),
      );
    });
    await once(server.listen(0, '127.0.0.1'), 'listening');
    this.url = `${scheme}://tocsin:p%40ss%2Fword@127.0.0.1:${server.address().port}`;
    return this;
  }

  stop() {
    this.server.close();
    for (const socket of this.#sockets) socket.destroy();
  }

  #refusalOf({ method, url, headers }) {
    this.asked.push(`${method} ${url}`);
    return headers['proxy-authorization'] === LOGIN ? this.refusals.shift() : 407;
  }
}

module.exports = { LoopbackProxy };
