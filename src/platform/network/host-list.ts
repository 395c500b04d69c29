import ipaddr from 'ipaddr.js';
import { Networks } from './networks';

interface Entry {
  /** Undefined for any port. */
  port?: number;
  covers(host: string): boolean;
}

/** A URL's host without the brackets of IPv6, and without the dot that may end a name. */
export function bareHost(hostname: string): string {
  return hostname.replace(/^\[|\]$|\.$/g, '');
}

export function portOf({ port, protocol }: URL): number {
  return Number(port || (protocol === 'https:' ? 443 : 80));
}

function coverOf(pattern: string): Entry['covers'] {
  if (pattern === '*') return () => true;
  const cidr = pattern.includes('/') ? pattern : `${pattern}/${pattern.includes(':') ? 128 : 32}`;
  if (ipaddr.isValidCIDR(cidr)) {
    const range = new Networks([ipaddr.parseCIDR(cidr)]);
    return (host) => range.includes(host);
  }
  const domain = pattern.replace(/^\*?\./, '');
  return (host) => !ipaddr.isValid(host) && (host === domain || host.endsWith(`.${domain}`));
}

function entryOf(text: string): Entry {
  const [, pattern = text, port] = /^(\[.*\]|[^:]*):(\d+)$/.exec(text) ?? [];
  return { port: port ? Number(port) : undefined, covers: coverOf(bareHost(pattern)) };
}

/**
 * Hosts as NO_PROXY writes them: domains with their subdomains, addresses, CIDRs or `*`, each with or without a port.
 * Other programs share that variable, so an entry in a form of theirs is no fault. It matches nothing.
 */
export class HostList {
  private readonly entries: Entry[];

  constructor(text = '') {
    this.entries = (text.toLowerCase().match(/[^\s,]+/g) ?? []).map(entryOf);
  }

  includes(host: string, port: number): boolean {
    return this.entries.some((entry) => (entry.port ?? port) === port && entry.covers(bareHost(host)));
  }
}
