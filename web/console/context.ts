import { createContext } from 'preact';
import { useContext } from 'preact/hooks';
import type { Api } from '../api/client.js';
import type { Capabilities } from '../api/shapes.js';

/** Each may do all that the ones before it may. */
const ROLES = ['viewer', 'sender', 'admin'] as const;

export type Role = (typeof ROLES)[number];

export interface Operator {
  role: Role;
  /** Absent for the admin token, as `name` and `tokenId` are. */
  id?: string;
  tokenId?: string;
  name?: string;
  /** The topics on which a sender may send, if not all. */
  topics?: string[];
}

export interface Session {
  api: Api;
  operator: Operator;
  signOut: () => unknown;
}

/** What every screen of the console works with. */
export interface Console extends Session {
  capabilities: Capabilities;
  /** Call it after changing a topic or a code set. */
  reloadCapabilities: () => Promise<void>;
  /** Whether the operator has at least this role. */
  may: (least: Role) => boolean;
}

export function hasRole({ role }: Operator, least: Role): boolean {
  return ROLES.indexOf(role) >= ROLES.indexOf(least);
}

export function maySendOn(operator: Operator, topic: string): boolean {
  const { role, topics = ['*'] } = operator;
  return role === 'admin' || (role === 'sender' && (topics.includes('*') || topics.includes(topic)));
}

export const ConsoleContext = createContext<Console | undefined>(undefined);

export function useConsole(): Console {
  const found = useContext(ConsoleContext);
  if (!found) throw new Error('Nobody is signed in to the console.');
  return found;
}
