import { Api, isRefusal } from '../api/client.js';
import type { Capabilities, Consumer } from '../api/shapes.js';
import { button } from '../ui/controls.js';
import { showFailure, showSections } from '../ui/shell.js';
import { speak, t } from '../words/language.js';
import { accountView, signOut } from './account.js';
import { addressesView } from './addresses.js';
import { inboxView } from './inbox.js';
import { Live } from './live.js';
import { leave, Session, storedSession, takeFarewell } from './session.js';
import { askForLink, linkToken, offerSignIn } from './sign-in.js';
import { subscriptionsView } from './subscriptions.js';

async function showPage(capabilities: Capabilities, session: Session): Promise<void> {
  const [api, path] = [new Api(session.token, () => leave(session)), `consumers/${session.consumerId}`];
  const me = { api, session, capabilities, path, consumer: await api.get<Consumer>(path) };
  await speak([me.consumer.languageCode], me.consumer.timeZone);
  const live = new Live(me);
  showSections(
    [
      {
        name: 'inbox',
        label: t.inbox,
        icon: 'inbox',
        counter: live.unread,
        view: (_, signal) => inboxView(me, live, signal),
      },
      {
        name: 'subscriptions',
        label: t.subscriptions,
        icon: 'bell',
        view: (id) => subscriptionsView(me, id),
      },
      { name: 'addresses', label: t.addresses, icon: 'mail', view: () => addressesView(me) },
      { name: 'account', label: t.account, icon: 'person', view: () => accountView(me) },
    ],
    button(t.signOut, () => signOut(me)),
    live.notices,
  );
}

async function start(): Promise<void> {
  await speak(navigator.languages);
  const capabilities = await new Api().get<Capabilities>('capabilities');
  const [token, session] = [linkToken(), storedSession()];
  if (token) offerSignIn(capabilities, token);
  else if (session) await showPage(capabilities, session);
  else askForLink(capabilities, takeFarewell());
}

// A link that opens in the tab which asked for it changes only the fragment.
addEventListener('hashchange', () => linkToken() && location.reload());
start().catch((error: unknown) => isRefusal(error, 401) || showFailure(error));
