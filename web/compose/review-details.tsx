import type { ComponentChildren, VNode } from 'preact';
import { useState } from 'preact/hooks';
import { TechnicalNotes } from '../alerts/statement.js';
import { MessageBox } from '../deliveries/message.js';
import { channelName } from '../kit/address.js';
import { type Option, Segments } from '../kit/buttons.js';
import { Select } from '../kit/fields.js';
import { Badge, Hint } from '../kit/layout.js';
import { Notice } from '../kit/notices.js';
import { c } from '../words/console.js';
import { counted, filled, formatNumber, languageName, t } from '../words/language.js';

const PUBLIC_CHANNELS = ['X', 'FACEBOOK'];

interface ReviewedMessage {
  channel: string;
  language: string;
  timeZone: string;
  people: number;
  subject?: string;
  text: string;
  html?: string;
  isCut: boolean;
  segments?: number;
}

export interface Review {
  people: Record<'total' | 'reachable' | 'noAddress' | 'noProvider', number>;
  channels: { type: string; people: number; hasProvider: boolean }[];
  messages: ReviewedMessage[];
  messagesLeftOut: number;
  approval?: { above: number; approvers: number };
  warnings: string[];
}

function readersOf({ language, timeZone, people }: ReviewedMessage): string {
  return [languageName(language), timeZone.replaceAll('_', ' '), counted(c.common.people, people)].join(
    ' · ',
  );
}

function cautionsOf({ people, channels, messages }: Review): string[] {
  const cuts = messages.filter(({ isCut }) => isCut);
  return [
    ...(people.total === 0 ? [c.review.nobody] : []),
    ...(channels.some(({ type }) => PUBLIC_CHANNELS.includes(type)) ? [c.review.isPublic] : []),
    ...channels.flatMap(({ type, hasProvider }) =>
      hasProvider ? [] : filled(c.review.noProvider, { channel: channelName(type) }),
    ),
    ...new Set(
      cuts.map(({ channel, language }) =>
        filled(c.review.isCutIn, { channel: channelName(channel), language: languageName(language) }),
      ),
    ),
  ];
}

function Reach({ review }: { review: Review }): VNode {
  const { total, noAddress, noProvider } = review.people;
  return (
    <>
      <div class="headcount">
        <strong>{counted(c.common.people, total)}</strong>
        <div class="meta">
          {review.channels.map(({ type, people, hasProvider }) => (
            <Badge tone={hasProvider ? '' : 'warn'}>{`${channelName(type)} ${formatNumber(people)}`}</Badge>
          ))}
        </div>
      </div>
      {noAddress + noProvider > 0 && (
        <Notice tone="bad">
          <strong>{`${t.cannotBeReached}: ${formatNumber(noAddress + noProvider)}.`}</strong>
          {noAddress > 0 && <p>{filled(c.review.withoutAddress, { count: noAddress })}</p>}
          {noProvider > 0 && <p>{filled(c.review.withoutProvider, { count: noProvider })}</p>}
        </Notice>
      )}
      {cautionsOf(review).map((caution) => (
        <Notice tone="warn">{caution}</Notice>
      ))}
    </>
  );
}

function Messages({ review: { messages, messagesLeftOut } }: { review: Review }): VNode {
  const [{ channel, index }, choose] = useState({
    channel: (messages.find(({ html }) => html) ?? messages[0]).channel,
    index: 0,
  });
  const channels = [...new Set(messages.map((one) => one.channel))].map((type): Option => [
    type,
    channelName(type),
  ]);
  const versions = messages.filter((one) => one.channel === channel);
  const message = versions[index];
  return (
    <div class="stack tight">
      {channels.length > 1 && (
        <Segments
          label={c.review.channel}
          options={channels}
          value={channel}
          onChange={(type) => choose({ channel: type, index: 0 })}
        />
      )}
      {versions.length > 1 ? (
        <Select
          isBare
          label={c.review.readers}
          options={versions.map((one, position) => [String(position), readersOf(one)])}
          value={String(index)}
          onChange={(position) => choose({ channel, index: Number(position) })}
        />
      ) : (
        <Hint>{`${channelName(channel)} · ${readersOf(message)}`}</Hint>
      )}
      <MessageBox message={{ subject: '', ...message }} />
      <div class="meta">
        {message.segments && <Badge>{counted(c.review.segments, message.segments)}</Badge>}
        {message.isCut && <Badge tone="warn">{c.review.isCut}</Badge>}
      </div>
      {messagesLeftOut > 0 && <Hint>{filled(c.review.leftOut, { count: messagesLeftOut })}</Hint>}
    </div>
  );
}

/** Who would be told, and what they would read. Its children go beneath the counts. */
export function ReviewDetails({ review, children }: { review: Review; children?: ComponentChildren }): VNode {
  return (
    <div class="columns">
      <div class="stack">
        <Reach review={review} />
        {children}
        <TechnicalNotes notes={review.warnings} />
      </div>
      {review.messages.length > 0 && <Messages review={review} />}
    </div>
  );
}
