import type { Consumer, Subscription } from '../api/shapes.js';
import { areaNames } from '../areas/area-picker.js';
import { addressState, channelName, shortAddress } from '../ui/address.js';
import { button } from '../ui/controls.js';
import { topicTitle } from '../ui/descriptors.js';
import { showDialog } from '../ui/dialog.js';
import { Child, h } from '../ui/dom.js';
import { badge, card, facts, hint, time, title } from '../ui/layout.js';
import { secretField } from '../ui/secret.js';
import { go } from '../ui/shell.js';
import { DeliveryList } from './deliveries.js';
import type { Desk } from './desk.js';
import { personSearch } from './person-search.js';

function subscriptionItem(
  { capabilities }: Desk,
  { topic, enabled, restrictions }: Subscription,
): HTMLElement {
  return h(
    'li',
    'stack tight',
    h(
      'div',
      'meta',
      h('span', 'name', topicTitle(capabilities.topicDescriptors, topic)),
      !enabled && badge('Disabled', 'warn'),
    ),
    facts(
      ['Where', areaNames(restrictions.areas) || 'Everywhere'],
      ['Filter', restrictions.expression && h('code', {}, restrictions.expression)],
    ),
  );
}

async function showSignInLink({ api }: Desk, { id, username }: Consumer): Promise<void> {
  const { url, expiresAt } = await api.json<{ url: string; expiresAt: string }>(
    'POST',
    `sign-in/links/${id}`,
  );
  const caution = h(
    'p',
    {},
    `Whoever opens it first is signed in as ${username}. It works until `,
    time(expiresAt),
    '.',
  );
  showDialog('Sign-in link', [caution, secretField('Link', url)]);
}

async function personView(desk: Desk, id: string): Promise<Child> {
  const path = `consumers/${id}`;
  const deliveries = new DeliveryList(desk, { consumerId: id }, 'all');
  const [person, subscriptions] = await Promise.all([
    desk.api.get<Consumer>(path),
    desk.api.all<Subscription>(`${path}/subscriptions`),
    deliveries.load(),
  ]);
  const addresses = person.addresses.map((address): [string, Child] => [
    channelName(address.type),
    [shortAddress(address), ' ', addressState(address)],
  ]);
  const items = subscriptions.map((subscription) => subscriptionItem(desk, subscription));
  return [
    title(
      person.name ?? person.username,
      button('Make a sign-in link', () => showSignInLink(desk, person)),
    ),
    h(
      'div',
      'columns',
      card(
        'Details',
        facts(
          ['Username', person.name && person.username],
          ['Groups', person.groups?.join(', ')],
          ...addresses,
          ['Language', person.languageCode],
          ['Time zone', person.timeZone],
          ['Country', person.countryCode],
        ),
      ),
      card('Subscriptions', items.length > 0 ? h('ul', 'lines', items) : hint('None.')),
    ),
    card('Deliveries', deliveries.element),
  ];
}

export async function peopleView(desk: Desk, id?: string): Promise<Child> {
  if (id) return personView(desk, id);
  const elsewhere = h(
    'p',
    'hint',
    'To register, import or change people, use ',
    h('a', { href: '../docs#/Consumers', target: '_blank' }, 'Swagger'),
    '.',
  );
  return [
    title('People'),
    card(
      'Find a person',
      personSearch(desk, 'Find', (person) => go('people', person.id)),
      elsewhere,
    ),
  ];
}
