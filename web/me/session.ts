import { createContext } from 'preact';
import { useContext } from 'preact/hooks';
import type { Api } from '../api/client.js';
import type { Capabilities, Consumer } from '../api/shapes.js';
import type { Offer } from '../front/offer.js';

const KEY = 'tocsin.session';
const FAREWELL = 'tocsin.farewell';

export interface Session {
  /** The token's. */
  id: string;
  consumerId: string;
  token: string;
}

/** What every part of the page works with, once someone has signed in. */
export interface Me {
  api: Api;
  session: Session;
  /** As they were when the page loaded. */
  consumer: Consumer;
  capabilities: Capabilities;
  offer: Offer;
  /** They came through the front page, and can add no more here than there. */
  signedUp: boolean;
  /** `consumers/{id}` */
  path: string;
}

export const MeContext = createContext<Me | undefined>(undefined);

export function useMe(): Me {
  const me = useContext(MeContext);
  if (!me) throw new Error('Nobody is signed in.');
  return me;
}

export function storedSession(): Session | undefined {
  const stored = sessionStorage.getItem(KEY) ?? localStorage.getItem(KEY);
  return stored ? (JSON.parse(stored) as Session) : undefined;
}

function forgetSession(): void {
  sessionStorage.removeItem(KEY);
  localStorage.removeItem(KEY);
}

export function keepSession({ id, consumerId, token }: Session, isLasting: boolean): void {
  forgetSession();
  (isLasting ? localStorage : sessionStorage).setItem(KEY, JSON.stringify({ id, consumerId, token }));
}

/** Leaves words for the sign-in page that comes next. */
export function sayFarewell(words: string): void {
  sessionStorage.setItem(FAREWELL, words);
}

export function takeFarewell(): string | undefined {
  const words = sessionStorage.getItem(FAREWELL);
  sessionStorage.removeItem(FAREWELL);
  return words ?? undefined;
}

export function leave({ id }: Session): void {
  // Another tab may have signed in anew.
  if (storedSession()?.id === id) forgetSession();
  location.replace(location.pathname);
}
