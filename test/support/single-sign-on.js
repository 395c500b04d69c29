const { fork } = require('node:child_process');
const { once } = require('node:events');
const { join } = require('node:path');
const { freeLoopbackPort } = require('../../dist/src/platform/embedded/ports');

/** Gives a suite an identity provider. Call the result for the settings of a Tocsin that uses it. */
function useIdentityProvider() {
  let child;
  afterAll(() => child?.kill());
  return async () => {
    const PORT = await freeLoopbackPort();
    const script = join(__dirname, 'identity-provider.mjs');
    child = fork(script, [`http://127.0.0.1:${PORT}/console/`], {
      stdio: ['ignore', 'ignore', 'ignore', 'ipc'],
    });
    const [OIDC_ISSUER] = await once(child, 'message');
    return { PORT, OIDC_ISSUER, OIDC_CLIENT_ID: 'tocsin', OIDC_CLIENT_SECRET: 'the-client-secret' };
  };
}

/** Goes through the provider's pages as a browser would, and resolves to the query with which it comes back. */
async function logInAt(start, login) {
  const cookies = new Map();
  let url = new URL(start);
  while (url.origin === new URL(start).origin) {
    if (url.pathname.startsWith('/interaction/')) url.searchParams.set('login', login);
    const response = await fetch(url, {
      redirect: 'manual',
      headers: { cookie: [...cookies.values()].join('; ') },
    });
    for (const cookie of response.headers.getSetCookie())
      cookies.set(cookie.split('=')[0], cookie.split(';')[0]);
    if (!response.headers.has('location')) throw new Error(await response.text());
    url = new URL(response.headers.get('location'), url);
  }
  return url.search;
}

module.exports = { logInAt, useIdentityProvider };
