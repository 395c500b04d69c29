import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { StateBadge } from '../alerts/progress.js';
import { withQuery } from '../api/client.js';
import type { Delivery, Message } from '../api/shapes.js';
import { useConsole } from '../console/context.js';
import { channelName, shortAddress } from '../kit/address.js';
import { Actions, Button, optionsOf, Segments } from '../kit/buttons.js';
import { Dialog, openDialog } from '../kit/dialog.js';
import { Card, Hint, Time, Title } from '../kit/layout.js';
import { Paged, usePages, useReloadOn } from '../kit/load.js';
import { toast } from '../kit/notices.js';
import { hrefOf } from '../kit/route.js';
import { c } from '../words/console.js';
import { counted } from '../words/language.js';
import { MessageBox } from './message.js';

const PAGE_SIZE = 20;
const STATES = {
  all: [],
  failed: ['failed'],
  waiting: ['held', 'queued', 'sending'],
  previewed: ['previewed'],
};

interface ItemProps {
  delivery: Delivery;
  namesAlert: boolean;
  resend: (path: string) => Promise<void>;
}

function DeliveryItem({ delivery, namesAlert, resend }: ItemProps): VNode {
  const { api, may } = useConsole();
  const { id, address, state, attempts, error, createdAt, nextAttemptAt, notificationId, messageType } =
    delivery;
  const name = address ? shortAddress(address) : c.deliveries.erased;
  const read = async (): Promise<void> => {
    const message = await api.get<Message>(`admin/deliveries/${id}/message?format=json`);
    openDialog(
      <Dialog title={name}>
        <MessageBox message={message} />
      </Dialog>,
    );
  };
  return (
    <li class="line">
      <div>
        <div class="meta">
          <span class="name">{name}</span>
          <StateBadge state={state} />
        </div>
        <div class="meta dotted">
          {namesAlert && <a href={hrefOf('alerts', notificationId)}>{messageType}</a>}
          {address && <span>{channelName(address.type)}</span>}
          <Time at={createdAt} />
          {attempts > 1 && <span>{counted(c.deliveries.tries, attempts)}</span>}
          {nextAttemptAt && (
            <span>
              {c.deliveries.nextTry} <Time at={nextAttemptAt} />
            </span>
          )}
        </div>
        {error && (
          <p class="reason" lang="en">
            {error}
          </p>
        )}
      </div>
      <Actions>
        <Button class="small quiet" about={name} onPress={read}>
          {c.deliveries.read}
        </Button>
        {state === 'failed' && address && may('sender') && (
          <Button class="small" about={name} onPress={() => resend(`admin/deliveries/${id}/resend`)}>
            {c.deliveries.resend}
          </Button>
        )}
      </Actions>
    </li>
  );
}

interface ListProps {
  notificationId?: string;
  consumerId?: string;
  first: keyof typeof STATES;
  /** The list is read again when this changes. */
  version?: string;
}

/** Deliveries with their reasons, of one notification, of one person, or all. */
export function DeliveryList({ notificationId, consumerId, first, version }: ListProps): VNode {
  const { api, may } = useConsole();
  const [group, setGroup] = useState(first);
  const path = consumerId ? `consumers/${consumerId}/notifications` : 'admin/deliveries';
  const list = usePages(
    (cursor) => api.page<Delivery>(path, { notificationId, cursor, limit: PAGE_SIZE, state: STATES[group] }),
    [group],
  );
  useReloadOn(list, version);
  const resend = async (route: string): Promise<void> => {
    const { resent } = await api.json<{ resent: number }>('POST', route);
    toast(counted(c.deliveries.resent, resent));
    await list.reload();
  };
  const askToResendAll = (): void =>
    openDialog(
      <Dialog
        title={c.deliveries.resendAll}
        confirm={c.deliveries.resend}
        onConfirm={() => resend(withQuery('admin/deliveries/resend', { notificationId }))}
      >
        <p>{c.deliveries.resendAllHelp}</p>
      </Dialog>,
    );
  // Across notifications it would bring back alerts that are long past.
  const offersAll =
    notificationId && may('sender') && list.value?.items.some(({ state }) => state === 'failed');
  return (
    <div class="stack">
      <div class="title">
        <Segments
          label={c.common.show}
          options={optionsOf(c.deliveries.groups)}
          value={group}
          onChange={setGroup}
        />
        {offersAll && (
          <Button class="small" onPress={askToResendAll}>
            {c.deliveries.resendAll}
          </Button>
        )}
      </div>
      <Paged from={list} whenEmpty={<Hint>{c.deliveries.none[group]}</Hint>}>
        {(items) => (
          <ul class="lines">
            {items.map((one) => (
              <DeliveryItem key={one.id} delivery={one} namesAlert={!notificationId} resend={resend} />
            ))}
          </ul>
        )}
      </Paged>
    </div>
  );
}

export function Deliveries(): VNode {
  return (
    <>
      <Title text={c.deliveries.title} />
      <Card>
        <DeliveryList first="failed" />
      </Card>
    </>
  );
}
