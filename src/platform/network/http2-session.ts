import { type ClientHttp2Session, connect, type SecureClientSessionOptions } from 'node:http2';
import { Duplex, PassThrough } from 'node:stream';
import { bareHost, portOf } from './host-list';
import type { Proxy } from './proxies';
import { openTunnel } from './proxy-tunnel';

/** Stands in for a tunnel that is still being opened, since a session needs its stream at once. */
function streamThrough(proxy: Proxy, url: URL): Duplex {
  const [readable, writable] = [new PassThrough(), new PassThrough()];
  const stream = Duplex.from({ readable, writable });
  openTunnel(proxy, bareHost(url.hostname), portOf(url)).then(
    (tunnel) => {
      if (stream.destroyed) return void tunnel.destroy();
      stream.on('close', () => tunnel.destroy());
      tunnel.on('error', (error) => stream.destroy(error));
      writable.pipe(tunnel).pipe(readable);
    },
    (error: unknown) => stream.destroy(error as Error),
  );
  return stream;
}

/** As `http2.connect`. A failure of the proxy is the session's `error`. */
export function openHttp2Session(
  url: URL,
  options: SecureClientSessionOptions,
  proxy?: Proxy,
): ClientHttp2Session {
  if (!proxy) return connect(url, options);
  const socket = streamThrough(proxy, url);
  return connect(
    url,
    url.protocol === 'https:' ? { ...options, socket } : { ...options, createConnection: () => socket },
  );
}
