import { Page, withQuery } from '../api/client.js';
import { actions, button } from '../ui/controls.js';
import { Child, h } from '../ui/dom.js';
import { badge, empty, PagedList, prose, time, title } from '../ui/layout.js';
import { t } from '../words/language.js';
import { incidentBoard } from './incidents.js';
import { coalesced, InboxMessage, Live } from './live.js';
import type { Me } from './session.js';

const PAGE_SIZE = 20;

type Mark = (route: 'seen' | 'delete', id: string) => Promise<void>;

function messageItem({ subject, seen, message, payload }: InboxMessage, mark: Mark): HTMLElement {
  const alert = payload?.action === 'alert' ? payload : {};
  const hasExpired = typeof alert.expiresAt === 'number' && alert.expiresAt < Date.now();
  const isUrgent = alert.priority === 'urgent' && alert.followup !== 'cancel' && !hasExpired;
  const written = { lang: alert.language ?? '' };
  const name = subject ?? message.text;
  return h(
    'li',
    {
      id: message.id,
      className: `card stack tight message ${seen ? '' : 'unread'} ${isUrgent ? 'urgent' : ''}`,
    },
    h(
      'div',
      'meta',
      isUrgent && badge(t.urgent, 'bad'),
      !seen && badge(t.unread, 'info'),
      hasExpired && badge(t.expired),
      time(message.timestamp),
    ),
    h('h2', written, isUrgent ? name.replace(`[${t.urgent}] `, '') : name),
    message.text !== name && Object.assign(prose(message.text), written),
    actions(
      !seen && button(t.markRead, () => mark('seen', message.id), 'small', name),
      button(t.delete, () => mark('delete', message.id), 'small quiet', name),
    ),
  );
}

export async function inboxView({ api, consumer }: Me, live: Live, signal: AbortSignal): Promise<Child> {
  const user = consumer.username;
  const read = async (offset = '0'): Promise<Page<InboxMessage>> => {
    const path = withQuery('messages', { user, offset, limit: PAGE_SIZE });
    const { messages, total } = await api.get<{ messages: InboxMessage[]; total: string }>(path);
    const end = Number(offset) + PAGE_SIZE;
    return { items: messages, cursor: end < Number(total) ? String(end) : undefined };
  };
  const mark: Mark = async (route, id) => {
    await api.request('POST', withQuery(route, { user }), { uuids: [id] });
    await list.load();
  };
  const markAll = async (): Promise<void> => {
    await api.request('POST', 'mark-all-seen', { user });
    await list.load();
  };
  const markAllButton = button(t.markAllRead, markAll, 'small');
  const list = new PagedList(read, (messages) => {
    markAllButton.hidden = messages.length === 0;
    const items = messages.map((message) => messageItem(message, mark));
    return items.length > 0 ? h('ul', 'stack', items) : empty(t.inboxEmpty);
  });
  live.addEventListener(
    'change',
    coalesced(() => list.load()),
    { signal },
  );
  const [incidents] = await Promise.all([incidentBoard(api, signal), list.load()]);
  return [title(t.inbox, markAllButton), incidents, list.element];
}
