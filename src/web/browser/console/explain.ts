import type { Address, Alert } from '../api/shapes.js';
import { shortAddress } from '../ui/address.js';
import { Child, fill, h } from '../ui/dom.js';
import type { Desk } from './desk.js';
import { personSearch } from './person-search.js';
import { stateBadge } from './progress.js';

interface Explanation {
  matched: boolean;
  detail: string;
  deliveries: { address: Address; state: string; error?: string }[];
}

/** Asks why one person did or did not get it. */
export function explainForm(desk: Desk, { id }: Alert): Child {
  const answer = h('div', { role: 'status' });
  const search = personSearch(desk, 'Explain', async (person) => {
    const { matched, detail, deliveries } = await desk.api.get<Explanation>(
      `consumers/${person.id}/explain/${id}`,
    );
    const outcomes = deliveries.map(({ address, state, error }) =>
      h('div', 'meta', stateBadge(state), shortAddress(address), error && h('span', {}, error)),
    );
    const name = h('a', { href: `#/people/${person.id}` }, person.name ?? person.username);
    fill(
      answer,
      h(
        'div',
        `notice stack tight ${matched ? '' : 'warn'}`,
        h('p', {}, h('strong', {}, matched ? 'It was for ' : 'It did not go to ', name, '. '), detail),
        outcomes,
      ),
    );
  });
  search.addEventListener('submit', () => fill(answer));
  return [search, answer];
}
