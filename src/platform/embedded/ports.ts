import { once } from 'node:events';
import { AddressInfo, connect, createServer } from 'node:net';
import { codeOf, messageOf } from '../errors/caught';
import { StartFailure } from '../errors/start-failure';

async function probe(host: string, port: number): Promise<number> {
  const server = createServer().listen(port, host);
  await once(server, 'listening');
  const bound = (server.address() as AddressInfo).port;
  await once(server.close(), 'close');
  return bound;
}

export function freeLoopbackPort(): Promise<number> {
  return probe('127.0.0.1', 0);
}

/** Whether anything takes connections on this port of loopback. */
export function isListening(port: number): Promise<boolean> {
  if (!Number.isInteger(port) || port < 1 || port > 65_535) return Promise.resolve(false);
  return new Promise((resolve) => {
    const socket = connect(port, '127.0.0.1', () => {
      socket.destroy();
      resolve(true);
    }).on('error', () => resolve(false));
  });
}

export function listenFailure(error: unknown, host: string, port: number): StartFailure {
  return new StartFailure(
    codeOf(error) === 'EADDRINUSE'
      ? `Port ${port} on ${host} is already in use. Stop what uses it, or set PORT.`
      : `Cannot listen on ${host}:${port} (${messageOf(error)}). Check HOST and PORT.`,
  );
}

export async function assertCanListen(host: string, port: number): Promise<void> {
  await probe(host, port).catch((error: unknown) => {
    throw listenFailure(error, host, port);
  });
}
