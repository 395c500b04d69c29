import { Api, isRefusal } from '../api/client.js';
import { Mistake } from '../kit/errors.js';
import { c } from '../words/console.js';
import type { Session } from './context.js';
import { openSession } from './session.js';

const KEY = 'tocsin.single-sign-on';

export async function leaveForProvider(): Promise<void> {
  const { url, attempt } = await new Api()
    .json<{ url: string; attempt: string }>('POST', 'operators/sign-in/sso/start')
    .catch((error: unknown) => {
      throw isRefusal(error, 503) ? new Mistake(c.access.providerDown) : error;
    });
  sessionStorage.setItem(KEY, JSON.stringify({ attempt, hash: location.hash }));
  location.assign(url);
}

/** Undefined unless this tab has just come back from the identity provider. */
export async function backFromProvider(): Promise<Session | undefined> {
  const [query, begun] = [location.search, sessionStorage.getItem(KEY)];
  if (!begun || !new URLSearchParams(query).has('state')) return undefined;
  const { attempt, hash } = JSON.parse(begun) as { attempt: string; hash: string };
  sessionStorage.removeItem(KEY);
  history.replaceState(null, '', location.pathname);
  if (hash.startsWith('#/')) location.hash = hash;
  return openSession('operators/sign-in/sso', { attempt, query }).catch((error: unknown) => {
    if (isRefusal(error, 403)) throw new Mistake(c.access.noAccount);
    throw isRefusal(error, 401) ? new Mistake(c.access.providerFailed) : error;
  });
}
