import type { Api } from './client.js';

/** By request, until it has worked. */
const keys = new Map<string, string>();

/** Posts under one idempotency key, so that pressing again after a lost response tells nobody twice. */
export async function postOnce<T = { id: string }>(api: Api, path: string, body: object): Promise<T> {
  const request = path + JSON.stringify(body);
  const key = keys.get(request) ?? crypto.getRandomValues(new Uint32Array(4)).join('-');
  keys.set(request, key);
  const accepted = await api.json<T>('POST', path, body, { 'Idempotency-Key': key });
  keys.delete(request);
  return accepted;
}
