import type { VNode } from 'preact';
import { withQuery } from '../api/client.js';
import { Actions, Button } from '../kit/buttons.js';
import { Badge, Empty, Prose, Time, Title } from '../kit/layout.js';
import { Paged, usePages, useReloadOn } from '../kit/load.js';
import { useStore } from '../kit/store.js';
import { t } from '../words/language.js';
import { IncidentBoard } from './incidents.js';
import { type InboxMessage, versions } from './live.js';
import { useMe } from './session.js';

const PAGE_SIZE = 20;

type Mark = (route: 'seen' | 'delete', id: string) => Promise<void>;

function MessageItem({
  item: { subject, seen, message, payload },
  mark,
}: {
  item: InboxMessage;
  mark: Mark;
}): VNode {
  const alert = payload?.action === 'alert' ? payload : {};
  const hasExpired = typeof alert.expiresAt === 'number' && alert.expiresAt < Date.now();
  const isUrgent = alert.priority === 'urgent' && alert.followup !== 'cancel' && !hasExpired;
  const lang = alert.language ?? '';
  const name = subject ?? message.text;
  return (
    <li class={`card stack tight message ${seen ? '' : 'unread'} ${isUrgent ? 'urgent' : ''}`}>
      <div class="meta">
        {isUrgent && <Badge tone="bad">{t.urgent}</Badge>}
        {!seen && <Badge tone="info">{t.unread}</Badge>}
        {hasExpired && <Badge>{t.expired}</Badge>}
        <Time at={message.timestamp} />
      </div>
      <h2 lang={lang}>{isUrgent ? name.replace(`[${t.urgent}] `, '') : name}</h2>
      {message.text !== name && <Prose text={message.text} lang={lang} />}
      <Actions>
        {!seen && (
          <Button class="small" about={name} onPress={() => mark('seen', message.id)}>
            {t.markRead}
          </Button>
        )}
        <Button class="small quiet" about={name} onPress={() => mark('delete', message.id)}>
          {t.delete}
        </Button>
      </Actions>
    </li>
  );
}

export function Inbox(): VNode {
  const { api, consumer } = useMe();
  const user = consumer.username;
  const list = usePages(async (offset = '0') => {
    const path = withQuery('messages', { user, offset, limit: PAGE_SIZE });
    const { messages, total } = await api.get<{ messages: InboxMessage[]; total: string }>(path);
    const end = Number(offset) + PAGE_SIZE;
    return { items: messages, cursor: end < Number(total) ? String(end) : undefined };
  });
  useReloadOn(list, useStore(versions.inbox));
  const mark: Mark = (route, id) =>
    api.request('POST', withQuery(route, { user }), { uuids: [id] }).then(list.reload);
  const markAll = (): Promise<void> => api.request('POST', 'mark-all-seen', { user }).then(list.reload);
  return (
    <>
      <Title text={t.inbox}>
        {list.value?.items.at(0) && (
          <Button class="small" onPress={markAll}>
            {t.markAllRead}
          </Button>
        )}
      </Title>
      <IncidentBoard api={api} />
      <Paged from={list} whenEmpty={<Empty>{t.inboxEmpty}</Empty>}>
        {(items) => (
          <ul class="stack">
            {items.map((item) => (
              <MessageItem key={item.message.id} item={item} mark={mark} />
            ))}
          </ul>
        )}
      </Paged>
    </>
  );
}
