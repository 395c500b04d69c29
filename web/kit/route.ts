import { Store, useStore } from './store.js';

const hash = new Store(location.hash);
addEventListener('hashchange', () => hash.set(location.hash));

/** Such as `#/people/ID`. A part may be any text. */
export function hrefOf(...path: string[]): string {
  return `#/${path.map(encodeURIComponent).join('/')}`;
}

export function go(...path: string[]): void {
  location.hash = hrefOf(...path);
}

function decoded(part: string): string {
  try {
    return decodeURIComponent(part);
  } catch {
    // Someone typed a bare percent sign, and means it.
    return part;
  }
}

/** The parts of the address after `#/`. */
export function useRoute(): string[] {
  const current = useStore(hash);
  return current.startsWith('#/') ? current.slice(2).split('/').map(decoded) : [];
}
