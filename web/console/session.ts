import { Api, isRefusal } from '../api/client.js';
import type { Operator, Session } from './context.js';

/** The admin's token opens everything and cannot be revoked, so it is kept only as long as the tab. */
const TAB_KEY = 'tocsin.admin';
const DEVICE_KEY = 'tocsin.operator';
const BROWSERS = { Edg: 'Edge', Firefox: 'Firefox', Chrome: 'Chrome', Safari: 'Safari' };
const SYSTEMS = {
  Android: 'Android',
  iPhone: 'iPhone',
  iPad: 'iPad',
  Windows: 'Windows',
  Mac: 'Mac',
  Linux: 'Linux',
};

function forget(): void {
  sessionStorage.removeItem(TAB_KEY);
  localStorage.removeItem(DEVICE_KEY);
}

function leave(): void {
  forget();
  location.reload();
}

async function sessionOf(token: string, { isRevocable }: { isRevocable: boolean }): Promise<Session> {
  const me = await new Api(token).get<Operator>('admin/me');
  const api = new Api(token, leave);
  const signOut = async (): Promise<void> => {
    if (isRevocable) await api.request('DELETE', `admin/operators/${me.id}/tokens/${me.tokenId}`);
    leave();
  };
  return { api, signOut, operator: { ...me, topics: me.topics?.includes('*') ? undefined : me.topics } };
}

/** Such as "Firefox, Android", by which its owner knows a session. */
function deviceName(): string | undefined {
  const names = [BROWSERS, SYSTEMS].flatMap(
    (known) => Object.entries(known).find(([mark]) => navigator.userAgent.includes(mark))?.[1] ?? [],
  );
  return names.join(', ') || undefined;
}

/** Trades a proof for a session that outlives the tab. */
export async function openSession(path: string, proof: object): Promise<Session> {
  const { token } = await new Api().json<{ token: string }>('POST', path, { ...proof, device: deviceName() });
  forget();
  localStorage.setItem(DEVICE_KEY, token);
  return sessionOf(token, { isRevocable: true });
}

export async function openWithToken(token: string): Promise<Session> {
  const session = await sessionOf(token, { isRevocable: false });
  sessionStorage.setItem(TAB_KEY, token);
  return session;
}

/** The session that this browser already has. */
export async function storedSession(): Promise<Session | undefined> {
  const typed = sessionStorage.getItem(TAB_KEY);
  const token = typed ?? localStorage.getItem(DEVICE_KEY);
  if (!token) return undefined;
  return sessionOf(token, { isRevocable: !typed }).catch((error: unknown) => {
    if (!isRefusal(error, 401)) throw error;
    forget();
    return undefined;
  });
}
