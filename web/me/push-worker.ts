// A service worker, and so a classic script. TypeScript cannot load a worker's types beside the DOM's, so the
// few that it needs are declared here.
interface WorkerEvent {
  waitUntil(work: Promise<unknown>): void;
}

interface WorkerEvents {
  push: WorkerEvent & { data: { json(): { title: string; body: string; tag?: string; url?: string } } };
  notificationclick: WorkerEvent & { notification: Notification };
  pushsubscriptionchange: WorkerEvent & { newSubscription?: PushSubscription | null };
}

interface PushWorker {
  registration: ServiceWorkerRegistration;
  clients: { openWindow(url: string): Promise<unknown> };
  addEventListener<T extends keyof WorkerEvents>(type: T, listener: (event: WorkerEvents[T]) => void): void;
}

const pushWorker = self as unknown as PushWorker;
const API_ROOT = new URL('../../', location.href);
/** Where push.tsx leaves `{token}`. */
const RENEWAL = { cache: 'tocsin.push', key: new URL('renewal', location.href) };

async function callApi(path: string, request?: RequestInit): Promise<Response> {
  const response = await fetch(new URL(path, API_ROOT), request);
  if (!response.ok) throw new Error(`${path} gave ${response.status}: ${await response.text()}`);
  return response;
}

async function subscribeAgain(): Promise<PushSubscription> {
  const { publicKey } = (await (await callApi('push/webpush/key')).json()) as { publicKey: string };
  return pushWorker.registration.pushManager.subscribe({
    userVisibleOnly: true,
    applicationServerKey: publicKey,
  });
}

async function renewSubscription(given?: PushSubscription | null): Promise<void> {
  const cache = await caches.open(RENEWAL.cache);
  const stored = await cache.match(RENEWAL.key);
  if (!stored) return;
  const { token } = (await stored.json()) as { token: string };
  const { endpoint, keys } = (given ?? (await subscribeAgain())).toJSON();
  const renewed = await callApi('renew/webpush', {
    method: 'POST',
    headers: { 'Content-Type': 'application/json' },
    body: JSON.stringify({ token, subscription: { endpoint, keys } }),
  });
  await cache.put(RENEWAL.key, renewed);
}

pushWorker.addEventListener('push', (event) => {
  const { title, body, tag, url } = event.data.json();
  // A follow-up takes its original's place, and must not do so in silence.
  const options = { body, tag, renotify: Boolean(tag), data: { url } };
  event.waitUntil(pushWorker.registration.showNotification(title, options));
});

pushWorker.addEventListener('notificationclick', (event) => {
  event.notification.close();
  const { url = '' } = (event.notification.data ?? {}) as { url?: string };
  event.waitUntil(
    pushWorker.clients.openWindow(/^https?:\/\//i.test(url) ? url : new URL('me/', API_ROOT).href),
  );
});

pushWorker.addEventListener('pushsubscriptionchange', (event) => {
  event.waitUntil(renewSubscription(event.newSubscription));
});
