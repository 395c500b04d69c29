import type { Consumer } from '../api/shapes.js';
import { actions, button, checkbox, field, form, labelled, select, submit } from '../ui/controls.js';
import { showDialog } from '../ui/dialog.js';
import { Child, h, refill } from '../ui/dom.js';
import { saveAs } from '../ui/download.js';
import { card, hint, time, title } from '../ui/layout.js';
import { DEVICE_ZONE, language, LANGUAGE_OPTIONS, otherLanguages, t } from '../words/language.js';
import { leave, Me, sayFarewell } from './session.js';
import { zoneRemark } from './timing.js';

interface Token {
  id: string;
  name?: string;
  createdAt: string;
}

export async function signOut({ api, path, session }: Me): Promise<void> {
  // On a shared computer, leaving matters more than whether the server heard of it.
  await api.request('DELETE', `${path}/tokens/${session.id}`).finally(() => leave(session));
}

async function languageSelect(): Promise<HTMLSelectElement> {
  const others = (await otherLanguages()).map(([value, name]) => h('option', { value }, name));
  const control = select(LANGUAGE_OPTIONS);
  control.append(h('optgroup', { label: t.otherLanguages }, others));
  return Object.assign(control, { value: language });
}

async function preferencesCard({ api, path, consumer }: Me): Promise<HTMLElement> {
  const zones = [
    ...new Set([consumer.timeZone, DEVICE_ZONE, 'UTC', ...Intl.supportedValuesOf('timeZone')]),
  ].sort();
  const zone = select(
    zones.map((name) => [name, name.replaceAll('_', ' ')]),
    consumer.timeZone,
  );
  const tongue = await languageSelect();
  const save = async (): Promise<void> => {
    const { username, category, countryCode, addresses } = await api.get<Consumer>(path);
    await api.request('PUT', path, {
      ...{ username, category, countryCode, languageCode: tongue.value, timeZone: zone.value },
      addresses: addresses.map(({ type, value }) => ({ type, value })),
    });
    location.reload();
  };
  const fields = h(
    'div',
    'grid',
    field(t.language, tongue),
    field(t.timeZone, zone, zoneRemark(consumer.timeZone)),
  );
  return card(consumer.username, form(save, hint(t.preferencesHelp), fields, actions(submit(t.save))));
}

async function accessCard({ api, path, session }: Me): Promise<HTMLElement> {
  const list = h('ul', 'lines');
  const names = new Map(Object.entries(t.tokenNames));
  const item = ({ id, name = '–', createdAt }: Token): HTMLElement => {
    const label = id === session.id ? t.thisDevice : (names.get(name) ?? name);
    const revoke = (): Promise<void> => api.request('DELETE', `${path}/tokens/${id}`).then(load);
    return h(
      'li',
      'line',
      h('div', {}, h('strong', {}, label), h('div', 'meta', time(createdAt))),
      id !== session.id && button(t.revoke, revoke, 'small quiet', label),
    );
  };
  const load = async (): Promise<void> =>
    refill(list, (await api.all<Token>(`${path}/tokens`)).reverse().map(item));
  const askToRevokeAll = (): unknown =>
    showDialog(t.signOutEverywhere, h('p', {}, t.signOutEverywhereHelp), {
      label: t.signOut,
      run: () => api.request('DELETE', `${path}/tokens`).then(() => leave(session)),
    });
  await load();
  return card(t.access, list, actions(button(t.signOutEverywhere, askToRevokeAll)));
}

function dataCard({ api, path, session }: Me): HTMLElement {
  const download = async (): Promise<void> =>
    saveAs('tocsin-data.json', await api.request('GET', `${path}/export`));
  const askToErase = (): unknown =>
    showDialog(t.erase, [h('p', {}, t.eraseHelp), labelled(checkbox({ required: true }), t.understood)], {
      label: t.erase,
      isGrave: true,
      run: async () => {
        await api.request('DELETE', path);
        sayFarewell(t.erased);
        leave(session);
      },
    });
  return card(
    t.yourData,
    hint(t.dataHelp),
    actions(button(t.export, download), button(t.erase, askToErase, 'grave')),
  );
}

export async function accountView(me: Me): Promise<Child> {
  return [title(t.account), await preferencesCard(me), await accessCard(me), dataCard(me)];
}
