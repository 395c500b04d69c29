import { isRefusal } from '../api/client.js';
import type { Alert } from '../api/shapes.js';
import { Child, h, refill } from '../ui/dom.js';
import { card, prose, time, title } from '../ui/layout.js';
import { warningBox } from '../ui/notices.js';
import { poll } from '../ui/poll.js';
import { inLanguage, t } from '../words/language.js';
import { alertItem } from './alerts.js';
import { DeliveryList } from './deliveries.js';
import { counted, Desk } from './desk.js';
import { explainForm } from './explain.js';
import { followupButton } from './followup.js';
import { followupBadge, progressOf, stageOf, stateBadges } from './progress.js';
import { mapOf, statementFacts } from './statement.js';
import { UnreachedList } from './unreached.js';

const PAUSE_MS = { sending: 1000, otherwise: 5000 };

/** The first notification of its thread, unless that was deleted, and those that follow it up. */
async function threadOf({ api }: Desk, alert: Alert): Promise<Alert[]> {
  const originalId = alert.followup?.of.at(0) ?? alert.id;
  const referring = await api.all<Alert>('admin/notifications', {
    referenceIds: [...new Set([originalId, alert.id])],
  });
  const followups = referring.filter(({ followup }) => followup).reverse();
  if (!alert.followup) return [alert, ...followups];
  try {
    return [await api.get<Alert>(`admin/notifications/${originalId}`), ...followups];
  } catch (error) {
    if (!isRefusal(error, 404)) throw error;
    return [alert, ...followups];
  }
}

export async function alertView(desk: Desk, id: string, signal: AbortSignal): Promise<Child> {
  const read = (): Promise<Alert> => desk.api.get(`admin/notifications/${id}`);
  let alert = await read();
  const deliveries = new DeliveryList(desk, { notificationId: id }, 'all');
  const unreached = new UnreachedList(desk, id);
  const loadLists = (): Promise<unknown> => Promise.all([deliveries.load(), unreached.load(alert)]);
  const [thread, map] = await Promise.all([threadOf(desk, alert), mapOf(alert), loadLists()]);
  let listed = JSON.stringify(alert.progress);

  const progress = h('div', 'stack');
  const states = h('div', 'meta');
  const stage = h('div', { className: 'unseen', role: 'status' });
  const show = (): void => {
    const { people, error } = alert.progress;
    const reach = h('div', 'headcount', h('strong', {}, counted(people.total, 'person', 'people')));
    refill(
      progress,
      reach,
      progressOf(alert),
      error && h('p', 'notice bad', error),
      warningBox(alert.warnings),
    );
    refill(states, stateBadges(alert.progress));
    refill(stage, t.stages[stageOf(alert)]);
  };
  const update = async (): Promise<void> => {
    alert = await read();
    show();
    const latest = JSON.stringify(alert.progress);
    if (latest !== listed) await loadLists();
    listed = latest;
  };
  show();

  const isCancelled = [alert, ...thread].some(({ followup }) => followup?.kind === 'cancel');
  const isOpen = alert.topic && !isCancelled;
  const others = thread.filter((one) => one.id !== id).map((one) => alertItem(desk, one));
  const text = inLanguage(alert.commonPayload.textMessage);
  const said = statementFacts(
    desk,
    alert,
    ['Kind', followupBadge(alert)],
    ['From', alert.producerId],
    ['Accepted', time(alert.createdAt)],
  );
  return [
    title(
      alert.messageType,
      isOpen && [followupButton(desk, thread[0], 'update'), followupButton(desk, thread[0], 'cancel')],
    ),
    isCancelled && h('p', 'notice warn', 'This alert has been cancelled.'),
    poll(update, () => (stageOf(alert) === 'sending' ? PAUSE_MS.sending : PAUSE_MS.otherwise), signal),
    h(
      'div',
      'columns',
      h(
        'div',
        'stack',
        card('Progress', progress, stage),
        unreached.element,
        card('What was said', text && prose(text), said),
      ),
      h('div', 'stack', map, card('Did someone get it?', explainForm(desk, alert))),
    ),
    others.length > 0 && card('In the same thread', h('ul', 'lines', others)),
    card('Deliveries', states, deliveries.element),
  ];
}
