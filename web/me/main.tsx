import { Api, isRefusal } from '../api/client.js';
import type { Capabilities, Consumer } from '../api/shapes.js';
import { loadOffer, type Offer } from '../front/offer.js';
import { Button } from '../kit/buttons.js';
import { type Section, Shell, show, showFailure } from '../kit/shell.js';
import { speak, t } from '../words/language.js';
import { Account, signOut } from './account.js';
import { Addresses } from './addresses.js';
import { Inbox } from './inbox.js';
import { LiveNotices, UnreadCounter } from './live-notices.js';
import { Live } from './live.js';
import { leave, MeContext, type Session, storedSession } from './session.js';
import { linkToken, SignIn } from './sign-in.js';
import { Subscriptions } from './subscriptions.js';

const SECTIONS: Section[] = [
  { name: 'inbox', label: () => t.inbox, icon: 'inbox', View: Inbox, Counter: UnreadCounter },
  { name: 'subscriptions', label: () => t.subscriptions, icon: 'bell', View: Subscriptions },
  { name: 'addresses', label: () => t.addresses, icon: 'mail', View: Addresses },
  { name: 'account', label: () => t.account, icon: 'person', View: Account },
];

async function showPage(capabilities: Capabilities, offer: Offer, session: Session): Promise<void> {
  const [api, path] = [new Api(session.token, () => leave(session)), `consumers/${session.consumerId}`];
  const [consumer, { signedUp }] = await Promise.all([
    api.get<Consumer>(path),
    api.get<{ signedUp: boolean }>(`${path}/sign-up`),
  ]);
  const me = { api, session, capabilities, offer, path, consumer, signedUp };
  await speak([me.consumer.languageCode], me.consumer.timeZone);
  new Live(me).start();
  show(
    <MeContext.Provider value={me}>
      <Shell
        brand={offer.organisation}
        sections={SECTIONS}
        tools={<Button onPress={() => signOut(me)}>{t.signOut}</Button>}
      >
        <LiveNotices />
      </Shell>
    </MeContext.Provider>,
  );
}

async function start(): Promise<void> {
  await speak(navigator.languages);
  const [capabilities, offer] = await Promise.all([new Api().get<Capabilities>('capabilities'), loadOffer()]);
  const session = storedSession();
  if (session && !linkToken()) await showPage(capabilities, offer, session);
  else show(<SignIn capabilities={capabilities} offer={offer} />);
}

// A link that opens in the tab which asked for it changes only the fragment.
addEventListener('hashchange', () => linkToken() && location.reload());
start().catch((error: unknown) => isRefusal(error, 401) || showFailure(error));
