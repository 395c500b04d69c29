import type { Api } from '../api/client.js';
import type { Capabilities } from '../api/shapes.js';
import { formatNumber } from '../words/language.js';

/** What every part of the console works with. */
export interface Desk {
  api: Api;
  capabilities: Capabilities;
}

export function counted(count: number, one: string, many = `${one}s`): string {
  return `${formatNumber(count)} ${count === 1 ? one : many}`;
}

/** Sends under one idempotency key until it has worked, so that pressing again after a lost answer tells nobody twice. */
export class OnceSender {
  private readonly keys = new Map<string, string>();

  constructor(private readonly api: Api) {}

  async post(path: string, body: object): Promise<{ id: string }> {
    const request = path + JSON.stringify(body);
    const key = this.keys.get(request) ?? crypto.getRandomValues(new Uint32Array(4)).join('-');
    this.keys.set(request, key);
    const accepted = await this.api.json<{ id: string }>('POST', path, body, { 'Idempotency-Key': key });
    this.keys.delete(request);
    return accepted;
  }
}
