import { withQuery } from '../api/client.js';
import type { Message, Statement } from '../api/shapes.js';
import { channelName } from '../ui/address.js';
import { checkbox, labelled, segments } from '../ui/controls.js';
import { showDialog } from '../ui/dialog.js';
import { Child, fill, h } from '../ui/dom.js';
import { badge } from '../ui/layout.js';
import { warningBox } from '../ui/notices.js';
import { DEVICE_ZONE, formatNumber, LANGUAGE_OPTIONS, t } from '../words/language.js';
import { counted, Desk } from './desk.js';
import { messageBox } from './message.js';
import { mapOf, statementFacts } from './statement.js';

/** The producer's id under which the console publishes. */
const PRODUCER = 'producers/admin';

interface Audience {
  matched: number;
  unreachable: number;
  channels: Record<string, number>;
  warnings: string[];
}

function cautions({ capabilities }: Desk, { sendAt }: Statement, { matched, channels }: Audience): string[] {
  const unsent = capabilities.channelTypeDescriptors.filter(
    ({ type, hasProvider }) => !hasProvider && channels[type],
  );
  return [
    matched === 0 && 'No subscription matches. Check the topic, the values and the area.',
    ('X' in channels || 'FACEBOOK' in channels) &&
      "It is also posted in public, on this topic's social accounts.",
    sendAt && 'The audience is found when it is sent, and may differ by then.',
    ...unsent.map(
      ({ type }) => `${channelName(type)} has no provider, so those messages are only previewed.`,
    ),
  ].filter((caution) => typeof caution === 'string');
}

function headcount({ matched, channels }: Audience): Child {
  const counts = Object.entries(channels).map(([type, count]) =>
    badge(`${channelName(type)} ${formatNumber(count)}`),
  );
  return h(
    'div',
    'headcount',
    h('strong', {}, counted(matched, 'person', 'people')),
    h('div', 'meta', counts),
  );
}

function unreachableNotice({ unreachable }: Audience): Child {
  const count = h('strong', {}, `${t.cannotBeReached}: ${formatNumber(unreachable)}.`);
  return unreachable > 0 && h('p', 'notice bad', count, ` ${t.cannotBeReachedHelp}`);
}

/** Those of the pages, and any other that it is worded in. */
function languagesOf({ headline, commonPayload }: Statement): (readonly [string, string])[] {
  const names = new Intl.DisplayNames('en', { type: 'language' });
  const options = new Map(LANGUAGE_OPTIONS);
  for (const texts of [commonPayload.textMessage, headline])
    for (const code of typeof texts === 'object' ? Object.keys(texts) : [])
      options.set(code, options.get(code) ?? names.of(code) ?? code);
  return [...options];
}

/** Shows who would be told and what they would read. Only its button sends. */
export async function review(
  desk: Desk,
  notification: Statement,
  send: (path: string) => Promise<void>,
): Promise<void> {
  const ask = <T>(path: string): Promise<T> => desk.api.json('POST', `${PRODUCER}/${path}`, { notification });
  const audience = await ask<Audience>('audience');
  const offered = languagesOf(notification);
  const previews = await Promise.all(
    offered.map(([languageCode]) =>
      ask<Message & { warnings: string[] }>(withQuery('preview', { languageCode, timeZone: DEVICE_ZONE })),
    ),
  );
  const warnings = [
    ...cautions(desk, notification, audience),
    ...audience.warnings,
    ...previews.flatMap((one) => one.warnings),
  ];
  const shown = h('div', {}, messageBox(previews[0]));
  const languages = segments('Language', offered, 'en', (chosen) =>
    fill(shown, messageBox(previews[offered.findIndex(([code]) => code === chosen)])),
  );
  const summary = h(
    'div',
    'stack',
    headcount(audience),
    unreachableNotice(audience),
    warningBox([...new Set(warnings)]),
    statementFacts(desk, notification),
    await mapOf(notification),
  );
  // The button may come up just where an impatient second press on Review lands.
  const checked = labelled(checkbox({ required: true }), 'I have checked who is told, and what they read');
  const columns = h('div', 'columns', summary, h('div', 'stack tight', languages, shown));
  showDialog('Send this alert?', [columns, checked], {
    label: `${notification.sendAt ? 'Schedule for' : 'Send to'} ${counted(audience.matched, 'person', 'people')}`,
    isGrave: true,
    run: () => send(`${PRODUCER}/notify`),
  }).classList.add('wide');
}
