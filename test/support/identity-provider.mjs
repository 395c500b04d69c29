// A real OpenID provider. It is an ES module, which jest cannot load, so it runs as a child process.
import { createServer } from 'node:http';
import Provider from 'oidc-provider';

const server = createServer();
await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
const issuer = `http://127.0.0.1:${server.address().port}`;

const provider = new Provider(issuer, {
  clients: [{ client_id: 'tocsin', client_secret: 'the-client-secret', redirect_uris: [process.argv[2]] }],
  claims: { email: ['email', 'email_verified'] },
  cookies: { keys: ['the-cookie-key'] },
  pkce: { required: () => true },
  // Its own pages load a font from elsewhere.
  features: { devInteractions: { enabled: false } },
  // A login is "SUBJECT EMAIL", and may end in "unverified".
  findAccount(_, login) {
    const [, email, unverified] = logins.get(login).split(' ');
    return { accountId: login, claims: () => ({ sub: login, email, email_verified: !unverified }) };
  },
});
const logins = new Map();
const handle = provider.callback();

server.on('request', async (request, response) => {
  const { pathname, searchParams } = new URL(request.url, issuer);
  if (!pathname.startsWith('/interaction/')) return handle(request, response);
  const login = searchParams.get('login');
  if (!login) {
    response.setHeader('Content-Type', 'text/html');
    return response.end('<form><label>Login <input name="login"></label><button>Continue</button></form>');
  }
  const [accountId] = login.split(' ');
  logins.set(accountId, login);
  const grant = new provider.Grant({ accountId, clientId: 'tocsin' });
  grant.addOIDCScope('openid email');
  return provider.interactionFinished(request, response, {
    login: { accountId },
    consent: { grantId: await grant.save() },
  });
});
process.on('disconnect', () => process.exit());
process.send(issuer);
