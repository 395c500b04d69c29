import { isRefusal } from '../api/client.js';
import { pushEndpointOf } from '../ui/address.js';
import { actions, button } from '../ui/controls.js';
import { Child, h } from '../ui/dom.js';
import { card, hint } from '../ui/layout.js';
import { Mistake } from '../ui/notices.js';
import { t } from '../words/language.js';
import type { AddressBook } from './address-book.js';
import type { Me } from './session.js';

const WORKER = new URL('push-worker.js', import.meta.url);
/** Where the worker looks for `{token}`. */
const RENEWAL = { cache: 'tocsin.push', key: new URL('renewal', WORKER) };

async function currentSubscription(): Promise<PushSubscription | undefined> {
  const registration = await navigator.serviceWorker.getRegistration(WORKER);
  return (await registration?.pushManager.getSubscription()) ?? undefined;
}

/** The worker controls no page, so `serviceWorker.ready` would wait for ever. */
async function startWorker(): Promise<ServiceWorkerRegistration> {
  const registration = await navigator.serviceWorker.register(WORKER);
  while (!registration.active) {
    const worker = registration.installing ?? registration.waiting;
    if (!worker) throw new Mistake(t.pushUnsupported);
    await new Promise((resolve) => worker.addEventListener('statechange', resolve, { once: true }));
  }
  return registration;
}

async function subscribe(applicationServerKey: string): Promise<PushSubscription> {
  if ((await Notification.requestPermission()) !== 'granted') throw new Mistake(t.pushDenied);
  const { pushManager } = await startWorker();
  // What is left may be another person's, or made for another key.
  await (await pushManager.getSubscription())?.unsubscribe();
  return pushManager.subscribe({ userVisibleOnly: true, applicationServerKey });
}

/** Lets the worker report a subscription that the browser replaces while this page is closed. */
async function allowRenewal({ api, path }: Me, { endpoint }: PushSubscription): Promise<void> {
  const token = await api.request('POST', `${path}/addresses/renewal-token`, { endpoint });
  await (await caches.open(RENEWAL.cache)).put(RENEWAL.key, token);
}

async function serverKey({ api }: Me): Promise<string | undefined> {
  try {
    return (await api.get<{ publicKey: string }>('push/webpush/key')).publicKey;
  } catch (error) {
    if (isRefusal(error, 404)) return undefined;
    throw error;
  }
}

/** Nothing, if the server does not offer browser push. */
export async function pushCard(me: Me, book: AddressBook): Promise<Child> {
  const key = await serverKey(me);
  if (!key) return undefined;
  if (!('serviceWorker' in navigator && 'PushManager' in window))
    return card(t.push, hint(t.pushUnsupported));

  let subscription = await currentSubscription();
  const isOn = (): boolean =>
    book.addresses.some(
      (one) => subscription && pushEndpointOf(one) === subscription.endpoint && one.enabled !== false,
    );
  if (subscription && isOn()) await allowRenewal(me, subscription);
  const toggle = button('', async () => {
    const earlier = subscription;
    if (isOn()) {
      await book.remove((one) => pushEndpointOf(one) === earlier?.endpoint);
      await caches.delete(RENEWAL.cache);
      await earlier?.unsubscribe();
    } else {
      subscription = await subscribe(key);
      await book.add({ type: 'WEBPUSH', value: JSON.stringify(subscription) });
      await allowRenewal(me, subscription);
    }
  });
  const state = h('p', { className: 'hint', role: 'status' });
  const show = (): void => {
    [state.textContent, toggle.textContent] = isOn() ? [t.pushOn, t.switchOff] : [t.pushHelp, t.switchOn];
  };
  book.addEventListener('change', show);
  show();
  return card(t.push, state, actions(toggle));
}
