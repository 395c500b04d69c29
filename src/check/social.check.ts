import { jsonOf, objectIn, refusalOf, textIn } from '../channels/provider-http';
import type { Credentials, NetworkType } from '../channels/social/network';
import { oauth1Header } from '../channels/social/oauth1';
import { SocialAccountsRepository } from '../channels/social/social-accounts.repository';
import { SocialSettings } from '../channels/social/social-settings';
import type { Keyring } from '../platform/config/keyring';
import type { Database } from '../platform/database/database';
import { withAdvice } from '../platform/errors/caught';
import type { OutboundAnswer } from '../platform/network/outbound-http';
import { failed, type Finding, findingOf, ok, type Verdict, warning } from './finding';
import { NOT_TESTED, type Setup } from './setup';

const MOST_ACCOUNTS = 1000;

export interface SocialLogin {
  id: string;
  type: NetworkType;
  name: string;
  credentials: Credentials;
}

interface WhoAmI {
  path: string;
  authorization(url: string, credentials: Credentials): string;
  verdictOf(answer: OutboundAnswer, login: SocialLogin): Verdict;
}

const replace = ({ id }: SocialLogin): string =>
  `Replace its credentials with PUT /admin/social-accounts/${id}.`;

function refusal(reason: string, { status }: OutboundAnswer, login: SocialLogin): Verdict {
  if (status === 429) return warning(withAdvice(reason, 'Check again later.'));
  return failed(withAdvice(reason, status >= 500 ? 'Check again later.' : replace(login)));
}

const WHO_AM_I: Record<NetworkType, WhoAmI> = {
  X: {
    path: '/2/users/me',
    authorization: (url, credentials) => oauth1Header(url, credentials, { method: 'GET' }),
    verdictOf(answer, login) {
      const { data, detail, title } = jsonOf(answer);
      const username = textIn(objectIn(data).username);
      if (!username) return refusal(refusalOf('X', answer, detail ?? title), answer, login);
      return answer.headers['x-access-level'] === 'read'
        ? failed(`The token of @${username} may only read. ${replace(login)}`)
        : ok(`X accepts the login of @${username}.`);
    },
  },
  FACEBOOK: {
    path: '/me',
    authorization: (_, { accessToken }) => `Bearer ${accessToken}`,
    verdictOf(answer, login) {
      const { id, error } = jsonOf(answer);
      const { code, message } = objectIn(error);
      if (!textIn(id)) return refusal(refusalOf('Facebook', answer, code, message), answer, login);
      return textIn(id) === login.credentials.pageId
        ? ok("Facebook accepts the page's token.")
        : warning(
            `The token is valid, but is not that of page ${login.credentials.pageId}. ${replace(login)}`,
          );
    },
  },
};

export async function readSocialAccounts(database: Database, keyring: Keyring): Promise<SocialLogin[]> {
  const accounts = await new SocialAccountsRepository(database).list({ size: MOST_ACCOUNTS });
  return accounts.map(({ id, type, name, credentials, fingerprint }) => ({
    id,
    type,
    name,
    credentials: JSON.parse(keyring.open(credentials, fingerprint.toString('hex'))) as Credentials,
  }));
}

async function testLogin(setup: Setup, login: SocialLogin): Promise<Verdict> {
  const { type, credentials } = login;
  if (setup.refuses(new RegExp(`^${type}_`))) return NOT_TESTED;
  const { baseUrl, timeoutMs } = setup.of(SocialSettings).networks[type];
  const url = baseUrl + WHO_AM_I[type].path;
  const headers = { authorization: WHO_AM_I[type].authorization(url, credentials) };
  const { status, detail } = WHO_AM_I[type].verdictOf(
    await setup.http.toProvider(url, { headers, timeoutMs }),
    login,
  );
  // Facebook quotes a token that it cannot read.
  return { status, detail: detail.replaceAll(credentials.accessToken, '…') };
}

export function checkSocialAccounts(setup: Setup, logins: SocialLogin[]): Promise<Finding[]> {
  return Promise.all(
    logins.map(async (login) => {
      const advice = `Check the network, and ${login.type}_BASE_URL.`;
      const finding = await findingOf(login.type.toLowerCase(), advice, () => testLogin(setup, login));
      return { ...finding, detail: `${login.name}: ${finding.detail}` };
    }),
  );
}
