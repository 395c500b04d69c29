import type { VNode } from 'preact';
import { isRefusal } from '../api/client.js';
import { pushEndpointOf } from '../kit/address.js';
import { Actions, Button } from '../kit/buttons.js';
import { ErrorNotice, Mistake } from '../kit/errors.js';
import { Card, Hint } from '../kit/layout.js';
import { useLoad } from '../kit/load.js';
import { t } from '../words/language.js';
import type { AddressBook } from './address-book.js';
import { type Me, useMe } from './session.js';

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

async function readServerKey({ api }: Me): Promise<string | undefined> {
  try {
    return (await api.get<{ publicKey: string }>('push/webpush/key')).publicKey;
  } catch (error) {
    if (isRefusal(error, 404)) return undefined;
    throw error;
  }
}

function isOn({ addresses }: AddressBook, subscription?: PushSubscription): subscription is PushSubscription {
  return addresses.some(
    (one) => subscription && pushEndpointOf(one) === subscription.endpoint && one.enabled !== false,
  );
}

function PushSwitch({ book, serverKey }: { book: AddressBook; serverKey: string }): VNode {
  const me = useMe();
  const { value: subscription, error, reload } = useLoad(currentSubscription);
  const isActive = isOn(book, subscription);
  const renewal = useLoad(async () => isActive && allowRenewal(me, subscription), [isActive]);
  const toggle = async (): Promise<void> => {
    if (isActive) {
      await book.remove((one) => pushEndpointOf(one) === subscription.endpoint);
      await caches.delete(RENEWAL.cache);
      await subscription.unsubscribe();
    } else {
      await book.add({ type: 'WEBPUSH', value: JSON.stringify(await subscribe(serverKey)) });
    }
    await reload();
  };
  return (
    <>
      <p class="hint" role="status">
        {isActive ? t.pushOn : t.pushHelp}
      </p>
      <ErrorNotice error={error ?? renewal.error} />
      <Actions>
        <Button onPress={toggle}>{isActive ? t.switchOff : t.switchOn}</Button>
      </Actions>
    </>
  );
}

/** Nothing, if the server does not offer browser push. */
export function PushCard({ book }: { book: AddressBook }): VNode {
  const me = useMe();
  const { value: key, error } = useLoad(() => readServerKey(me));
  if (!key) return <ErrorNotice error={error} />;
  const isSupported = 'serviceWorker' in navigator && 'PushManager' in window;
  return (
    <Card title={t.push}>
      {isSupported ? <PushSwitch book={book} serverKey={key} /> : <Hint>{t.pushUnsupported}</Hint>}
    </Card>
  );
}
