import { request } from 'node:http';
import { isIPv6, type Socket } from 'node:net';
import { buildConnector } from 'undici';
import { messageOf } from '../errors/caught';
import type { Proxy } from './proxies';

const PATIENCE_MS = 10_000;
const connector = buildConnector({ timeout: PATIENCE_MS });

/** The request did not get past the proxy. `status` is the proxy's own response, if it gave one. */
export class ProxyFailure extends Error {
  constructor(
    message: string,
    readonly status?: number,
    options?: ErrorOptions,
  ) {
    super(message, options);
  }
}

export function proxyRefusal({ setting }: Proxy, status: number, target: string): ProxyFailure {
  const advice =
    status === 407 || status === 401
      ? `Check the user name and password in ${setting}.`
      : `Have the proxy ${status < 500 ? 'allow' : 'reach'} that host, or list it in NO_PROXY.`;
  return new ProxyFailure(`The proxy in ${setting} answered ${status} for ${target}. ${advice}`, status);
}

export function connectWith(connect: buildConnector.connector, to: buildConnector.Options): Promise<Socket> {
  return new Promise((resolve, reject) =>
    connect(to, (...[error, socket]) => (error ? reject(error) : resolve(socket))),
  );
}

function authorityOf(host: string, port: number): string {
  return `${isIPv6(host) ? `[${host}]` : host}:${port}`;
}

export function connectToProxy({ setting, isSecure, host, port }: Proxy): Promise<Socket> {
  const protocol = isSecure ? 'https:' : 'http:';
  const to = { protocol, hostname: host, host: authorityOf(host, port), port: String(port) };
  return connectWith(connector, to).catch((cause: unknown) => {
    throw new ProxyFailure(`The proxy in ${setting} cannot be reached: ${messageOf(cause)}`, undefined, {
      cause,
    });
  });
}

/** A connection to `host` through the proxy, by CONNECT. Rejects with a ProxyFailure. */
export async function openTunnel(proxy: Proxy, host: string, port: number): Promise<Socket> {
  const target = authorityOf(host, port);
  const socket = await connectToProxy(proxy);
  return new Promise((resolve, reject) => {
    const headers = { host: target, connection: 'keep-alive', ...proxy.headers };
    const asking = request({ method: 'CONNECT', path: target, headers, createConnection: () => socket });
    const timer = setTimeout(
      () => asking.destroy(new Error(`nothing came within ${PATIENCE_MS} ms`)),
      PATIENCE_MS,
    );
    asking.on('error', (cause) => {
      clearTimeout(timer);
      const message = `The proxy in ${proxy.setting} gave no answer for ${target}: ${messageOf(cause)}`;
      reject(new ProxyFailure(message, undefined, { cause }));
    });
    asking.on('connect', ({ statusCode = 0 }, _socket, head) => {
      clearTimeout(timer);
      if (statusCode >= 200 && statusCode < 300) {
        socket.unshift(head);
        resolve(socket);
      } else {
        socket.destroy();
        reject(proxyRefusal(proxy, statusCode, target));
      }
    });
    asking.end();
  });
}
