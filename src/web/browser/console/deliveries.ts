import { withQuery } from '../api/client.js';
import type { Delivery, Message } from '../api/shapes.js';
import { channelName, shortAddress } from '../ui/address.js';
import { actions, button, segments } from '../ui/controls.js';
import { showDialog } from '../ui/dialog.js';
import { Child, h } from '../ui/dom.js';
import { hint, PagedList, time, title } from '../ui/layout.js';
import { toast } from '../ui/notices.js';
import { counted, Desk } from './desk.js';
import { messageBox } from './message.js';
import { stateBadge } from './progress.js';

const PAGE_SIZE = 20;

const GROUPS = {
  all: { label: 'All', states: [], whenEmpty: 'There are no deliveries.' },
  failed: {
    label: 'Failed',
    states: ['failed'],
    whenEmpty:
      "No delivery is marked as failed. People can be missed in other ways, so see each alert's page for who was not reached.",
  },
  waiting: { label: 'Waiting', states: ['held', 'queued', 'sending'], whenEmpty: 'Nothing is waiting.' },
  previewed: {
    label: 'Previewed',
    states: ['previewed'],
    whenEmpty: 'Messages are kept here when their channel has no provider.',
  },
};
type Group = keyof typeof GROUPS;

/** Deliveries with their reasons, of one notification, of one person, or all. */
export class DeliveryList {
  readonly element: HTMLElement;
  private readonly list: PagedList<Delivery>;
  private readonly resendAll = button('Send all failed again', () => this.askToResendAll(), 'small');

  constructor(
    private readonly desk: Desk,
    private readonly scope: { notificationId?: string; consumerId?: string },
    private group: Group,
  ) {
    const { notificationId, consumerId } = scope;
    const path = consumerId ? `consumers/${consumerId}/notifications` : 'admin/deliveries';
    this.list = new PagedList(
      (cursor) =>
        desk.api.page(path, { notificationId, cursor, limit: PAGE_SIZE, state: GROUPS[this.group].states }),
      (deliveries) => this.render(deliveries),
    );
    const options = Object.entries(GROUPS).map(([name, { label }]) => [name, label] as const);
    const groups = segments('Show', options, group, (chosen) => {
      this.group = chosen as Group;
      return this.list.load(1);
    });
    this.element = h('div', 'stack', h('div', 'title', groups, this.resendAll), this.list.element);
  }

  load(): Promise<void> {
    return this.list.load();
  }

  private render(deliveries: Delivery[]): Child {
    // Across notifications it would bring back alerts that are long past.
    this.resendAll.hidden = !this.scope.notificationId || !deliveries.some(({ state }) => state === 'failed');
    const items = deliveries.map((delivery) => this.item(delivery));
    return items.length > 0 ? h('ul', 'lines', items) : hint(GROUPS[this.group].whenEmpty);
  }

  private item(delivery: Delivery): HTMLElement {
    const { id, address, state, attempts, error, createdAt, nextAttemptAt, notificationId, messageType } =
      delivery;
    const name = address ? shortAddress(address) : 'Erased';
    const about = h(
      'div',
      'meta dotted',
      !this.scope.notificationId && h('a', { href: `#/alerts/${notificationId}` }, messageType),
      address && h('span', {}, channelName(address.type)),
      time(createdAt),
      attempts > 1 && h('span', {}, counted(attempts, 'try', 'tries')),
      nextAttemptAt && h('span', {}, 'next at ', time(nextAttemptAt)),
    );
    return h(
      'li',
      { id, className: 'line' },
      h(
        'div',
        {},
        h('div', 'meta', h('span', 'name', name), stateBadge(state)),
        about,
        error && h('p', 'reason', error),
      ),
      actions(
        button('Read', () => this.read(id, name), 'small quiet', name),
        state === 'failed' &&
          address &&
          button('Send again', () => this.resend(`admin/deliveries/${id}/resend`), 'small', name),
      ),
    );
  }

  private async read(id: string, name: string): Promise<void> {
    showDialog(
      name,
      messageBox(await this.desk.api.get<Message>(`admin/deliveries/${id}/message?format=json`)),
    );
  }

  private askToResendAll(): void {
    const path = withQuery('admin/deliveries/resend', { notificationId: this.scope.notificationId });
    const effect =
      'Each failed delivery of this alert is tried anew, unless the alert has expired or was followed up.';
    showDialog('Send all failed again?', h('p', {}, effect), {
      label: 'Send again',
      run: () => this.resend(path),
    });
  }

  private async resend(path: string): Promise<void> {
    const { resent } = await this.desk.api.json<{ resent: number }>('POST', path);
    toast(`${counted(resent, 'delivery', 'deliveries')} queued again.`);
    await this.load();
  }
}

export async function deliveriesView(desk: Desk): Promise<Child> {
  const deliveries = new DeliveryList(desk, {}, 'failed');
  await deliveries.load();
  return [title('Deliveries'), h('div', 'card', deliveries.element)];
}
