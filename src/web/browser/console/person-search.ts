import { withQuery } from '../api/client.js';
import type { Consumer } from '../api/shapes.js';
import { button, field, form, submit } from '../ui/controls.js';
import { fill, h } from '../ui/dom.js';
import { hint } from '../ui/layout.js';
import { Mistake } from '../ui/notices.js';
import type { Desk } from './desk.js';

const MOST_SHOWN = 20;

/** A whole username means that one person, even if it is part of other people's. */
async function findPeople({ api }: Desk, q: string): Promise<Consumer[]> {
  const exact = await api.get<Consumer[]>(withQuery('consumers', { username: q }));
  return exact.length > 0 ? exact : api.get(withQuery('admin/consumers', { q, limit: MOST_SHOWN + 1 }));
}

/** Calls `onFound` with the only person who fits, or else lists those who do. */
export function personSearch(desk: Desk, label: string, onFound: (person: Consumer) => unknown): HTMLElement {
  const typed = h('input', { required: true, autocapitalize: 'off', spellcheck: false });
  const choices = h('div', { role: 'status' });
  const choiceOf = (person: Consumer): HTMLElement =>
    h(
      'li',
      'meta',
      button(person.name ?? person.username, () => onFound(person), 'small'),
      person.name && h('span', {}, person.username),
    );
  const search = async (): Promise<void> => {
    fill(choices);
    const people = await findPeople(desk, typed.value.trim());
    if (people.length === 0) throw new Mistake('Nobody has this in their name, username, address or number.');
    if (people.length === 1) await onFound(people[0]);
    else
      fill(
        choices,
        h('ul', 'lines', people.slice(0, MOST_SHOWN).map(choiceOf)),
        people.length > MOST_SHOWN && hint('There are more. Type more of the name.'),
      );
  };
  const searchForm = form(
    search,
    h('div', 'row', field('Name, address or number', typed), submit(label, '')),
  );
  return h('div', 'stack', searchForm, choices);
}
