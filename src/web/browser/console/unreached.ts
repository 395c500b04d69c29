import { withQuery } from '../api/client.js';
import type { Alert, Person } from '../api/shapes.js';
import { shortAddress } from '../ui/address.js';
import { actions, button } from '../ui/controls.js';
import { Child, h } from '../ui/dom.js';
import { saveAs } from '../ui/download.js';
import { card, PagedList } from '../ui/layout.js';
import { t } from '../words/language.js';
import type { Desk } from './desk.js';

const PAGE_SIZE = 10;
const UNREACHED = { outcome: 'unreached' };

function nameOf({ consumerId, username, name: fullName, address }: Person): HTMLElement {
  const name = address ? shortAddress(address) : (fullName ?? username);
  return consumerId
    ? h('a', { className: 'name', href: `#/people/${consumerId}` }, name)
    : h('span', 'name', name);
}

function reasonOf({ reason = '', reasonCode = '' }: Person): Child {
  const known: Partial<Record<string, string>> = t.unreachedReasons;
  const words = known[reasonCode];
  // After its colon, the server's sentence quotes what the provider answered.
  const detail = words ? /: (.+)/s.exec(reason)?.[1] : reason;
  return [words && h('p', 'reason', words), detail && h('p', { className: 'hint', lang: 'en' }, detail)];
}

/** Who was not reached and why. It is hidden while there is nobody. */
export class UnreachedList {
  readonly element: HTMLElement;
  private readonly list: PagedList<Person>;

  constructor({ api }: Desk, id: string) {
    const path = `admin/notifications/${id}/people`;
    const item = (person: Person): HTMLElement =>
      h('li', person.consumerId ? { id: person.consumerId } : {}, nameOf(person), reasonOf(person));
    this.list = new PagedList(
      (cursor) => api.page(path, { ...UNREACHED, cursor, limit: PAGE_SIZE }),
      (people) => h('ul', 'lines', people.map(item)),
    );
    const download = async (): Promise<void> =>
      saveAs(
        `unreached-${id}.csv`,
        await api.request('GET', withQuery(path, UNREACHED), undefined, { Accept: 'text/csv' }),
      );
    this.element = card(
      t.whoWasNotReached,
      this.list.element,
      actions(button(t.downloadCsv, download, 'small')),
    );
  }

  async load({ progress }: Alert): Promise<void> {
    const isEmpty = progress.people.unreached === 0;
    if (!isEmpty) await this.list.load();
    this.element.hidden = isEmpty;
  }
}
