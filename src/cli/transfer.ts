import {
  type ClientRequest,
  type IncomingMessage,
  request as plainRequest,
  type RequestOptions,
} from 'node:http';
import { request as secureRequest } from 'node:https';
import { TocsinError } from '../client/client';

/**
 * A request for a file, or with one, which `send` writes and ends. Not through the client: the file may be too large
 * to hold, and fetch gives up on a slow answer.
 */
export function transfer(
  url: URL,
  options: RequestOptions,
  send: (request: ClientRequest, fail: (error: Error) => void) => void,
): Promise<IncomingMessage> {
  const open = url.protocol === 'https:' ? secureRequest : plainRequest;
  return new Promise((resolve, reject) => {
    const request = open(url, options, resolve);
    request.on('error', (error) => reject(TocsinError.ofSilence(url, error)));
    send(request, reject);
  });
}

export function mebibytes(bytes: number): string {
  return `${(bytes / 2 ** 20).toFixed(1)} MiB`;
}
