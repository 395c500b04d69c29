import type { Address } from '../api/shapes.js';
import type { Me } from './session.js';

export function isSame(one: Address, other: Address): boolean {
  return one.type === other.type && one.value === other.value;
}

/** The API replaces the whole list, so each change starts from a fresh one. */
export class AddressBook {
  private readonly path: string;

  constructor(
    private readonly me: Me,
    readonly addresses: Address[],
    private readonly onChange: () => Promise<void>,
  ) {
    this.path = `${me.path}/addresses`;
  }

  /** Resolves to it as it was stored, unless it was there already. */
  async add(address: Address): Promise<Address | undefined> {
    const stored = await this.replace((all) => [...all, address]);
    return stored.find((one) => !this.addresses.some((other) => isSame(one, other)));
  }

  async remove(isUnwanted: (address: Address) => boolean): Promise<void> {
    await this.replace((all) => all.filter((one) => !isUnwanted(one)));
  }

  async enable(address: Address): Promise<void> {
    await this.replace((all) => all.map((one) => (isSame(one, address) ? { ...one, enabled: true } : one)));
  }

  async confirm({ type, value }: Address, code: string): Promise<void> {
    await this.me.api.request('POST', `${this.path}/confirm`, { type, value, code });
    await this.onChange();
  }

  async sendCode({ type, value }: Address): Promise<void> {
    await this.me.api.request('POST', `${this.path}/code`, { type, value });
  }

  /** An address that is sent without its state keeps it. */
  private async replace(change: (addresses: Address[]) => Address[]): Promise<Address[]> {
    const before = await this.me.api.get<Address[]>(this.path);
    const changed = change(before.map(({ type, value }) => ({ type, value })));
    const stored = await this.me.api.json<Address[]>('PUT', this.path, changed);
    await this.onChange();
    return stored;
  }
}
