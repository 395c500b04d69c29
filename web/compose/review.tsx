import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { StatementFacts, StatementMap } from '../alerts/statement.js';
import { type Api, withQuery } from '../api/client.js';
import { postOnce } from '../api/post-once.js';
import type { Capabilities, Message, Statement } from '../api/shapes.js';
import { useConsole } from '../console/context.js';
import { MessageBox } from '../deliveries/message.js';
import { channelName } from '../kit/address.js';
import { type Option, Segments } from '../kit/buttons.js';
import { Dialog } from '../kit/dialog.js';
import { Checkbox } from '../kit/fields.js';
import { Badge } from '../kit/layout.js';
import { Notice, Warnings } from '../kit/notices.js';
import { c } from '../words/console.js';
import {
  counted,
  DEVICE_ZONE,
  filled,
  formatNumber,
  LANGUAGE_OPTIONS,
  languageName,
  t,
} from '../words/language.js';

/** The producer's id under which the console publishes. */
const PRODUCER = 'producers/admin';

interface Audience {
  matched: number;
  unreachable: number;
  channels: Record<string, number>;
  warnings: string[];
}

interface Review {
  notification: Statement;
  audience: Audience;
  languages: Option[];
  /** One for each of `languages`. */
  previews: (Message & { warnings: string[] })[];
}

/** Those of the pages, and any other that it is worded in. */
function languagesOf({ headline, commonPayload }: Statement): Option[] {
  const options = new Map(LANGUAGE_OPTIONS);
  for (const texts of [commonPayload.textMessage, headline])
    for (const code of typeof texts === 'object' ? Object.keys(texts) : [])
      options.set(code, options.get(code) ?? languageName(code));
  return [...options];
}

export async function reviewOf(api: Api, notification: Statement): Promise<Review> {
  const ask = <T,>(path: string): Promise<T> => api.json('POST', `${PRODUCER}/${path}`, { notification });
  const audience = await ask<Audience>('audience');
  const languages = languagesOf(notification);
  const previews = await Promise.all(
    languages.map(([languageCode]) =>
      ask<Review['previews'][number]>(withQuery('preview', { languageCode, timeZone: DEVICE_ZONE })),
    ),
  );
  return { notification, audience, languages, previews };
}

function cautionsOf(
  capabilities: Capabilities,
  { notification, audience: { matched, channels } }: Review,
): string[] {
  const unsent = capabilities.channelTypeDescriptors.filter(
    ({ type, hasProvider }) => !hasProvider && channels[type],
  );
  return [
    matched === 0 && c.review.nobody,
    ('X' in channels || 'FACEBOOK' in channels) && c.review.isPublic,
    notification.sendAt && c.review.mayDiffer,
    ...unsent.map(({ type }) => filled(c.review.noProvider, { channel: channelName(type) })),
  ].filter((caution) => typeof caution === 'string');
}

/** Shows who would be told and what they would read. Only its button sends. */
export function ReviewDialog({ review, onSent }: { review: Review; onSent: (id: string) => void }): VNode {
  const { api, capabilities } = useConsole();
  const { notification, audience, languages, previews } = review;
  const { matched, channels, unreachable } = audience;
  const [language, setLanguage] = useState('en');
  const send = async (): Promise<void> =>
    onSent((await postOnce(api, `${PRODUCER}/notify`, { notification })).id);
  return (
    <Dialog
      title={c.review.title}
      confirm={counted(notification.sendAt ? c.review.schedule : c.review.send, matched)}
      onConfirm={send}
      isGrave
      isWide
    >
      <div class="columns">
        <div class="stack">
          <div class="headcount">
            <strong>{counted(c.common.people, matched)}</strong>
            <div class="meta">
              {Object.entries(channels).map(([type, count]) => (
                <Badge>{`${channelName(type)} ${formatNumber(count)}`}</Badge>
              ))}
            </div>
          </div>
          {unreachable > 0 && (
            <Notice tone="bad">
              <strong>{`${t.cannotBeReached}: ${formatNumber(unreachable)}.`}</strong> {t.cannotBeReachedHelp}
            </Notice>
          )}
          <Warnings warnings={cautionsOf(capabilities, review)} lang={document.documentElement.lang} />
          <Warnings warnings={[...new Set([audience, ...previews].flatMap(({ warnings }) => warnings))]} />
          <StatementFacts statement={notification} />
          <StatementMap statement={notification} />
        </div>
        <div class="stack tight">
          <Segments label={t.language} options={languages} value={language} onChange={setLanguage} />
          <MessageBox message={previews[languages.findIndex(([code]) => code === language)]} />
        </div>
      </div>
      {/* The button may come up just where an impatient second press on Review lands. */}
      <Checkbox label={c.review.checked} required />
    </Dialog>
  );
}
