import type { VNode } from 'preact';
import { useConsole } from '../console/context.js';
import { Badge, Card, Facts, Hint, Time, Title } from '../kit/layout.js';
import { Loaded, useLoad, usePoll } from '../kit/load.js';
import { type Tone, Warnings } from '../kit/notices.js';
import { hrefOf } from '../kit/route.js';
import { c } from '../words/console.js';
import { formatNumber, t, wordFor } from '../words/language.js';

const POLL_MS = 5000;
const TONES = { ok: 'good', slowed: 'warn', paused: 'bad' } satisfies Record<string, Tone>;
/** The channels that a duty officer would miss. */
const USUAL_CHANNELS = ['EMAIL', 'SMS'];

/** These are listed even when no account or target is set up, so silence says nothing about them. */
const OPTIONAL_CHANNELS = ['X', 'FACEBOOK', 'FORWARD'];

export interface Provider {
  channel: string;
  provider: string;
  state: keyof typeof TONES;
  pace: { perSecond: number | null };
  nextProbeAt: string | null;
  troubledDestinations: number;
  lastError: { at: string; reason: string } | null;
  backlog: number;
}

export function channelName(channel: string): string {
  return wordFor({ ...t.channels, ...c.providers.channels }, channel);
}

function isWorthShowing({ channel, state, backlog, lastError }: Provider): boolean {
  return !OPTIONAL_CHANNELS.includes(channel) || state !== 'ok' || backlog > 0 || lastError !== null;
}

/** `all` are the providers of its channel, in the order in which they are tried. */
function ProviderCard({ one, all }: { one: Provider; all: Provider[] }): VNode {
  const { state, backlog, pace, nextProbeAt, troubledDestinations, lastError } = one;
  const words = c.providers;
  const hasStandIn = state === 'paused' && all.some((other) => other.state !== 'paused');
  const title = channelName(one.channel) + (one === all[0] ? '' : ` (${words.fallback})`);
  return (
    <Card title={title} tools={<Badge tone={TONES[state]}>{words.states[state]}</Badge>}>
      <p aria-live="polite">{hasStandIn ? words.standIn : words.meanings[state]}</p>
      <Facts
        facts={[
          [words.waiting, formatNumber(backlog)],
          [words.pace, state === 'slowed' && pace.perSecond !== null && formatNumber(pace.perSecond)],
          [words.destinations, troubledDestinations > 0 && formatNumber(troubledDestinations)],
          [words.lastFault, lastError && <Time at={lastError.at} />],
          [words.nextTry, backlog > 0 && nextProbeAt && <Time at={nextProbeAt} />],
        ]}
      />
      {state === 'paused' && backlog === 0 && <Hint>{words.untried}</Hint>}
      {lastError && (
        <details open={state !== 'ok'}>
          <summary>{words.forTechnician}</summary>
          <Warnings warnings={[`${one.provider}: ${lastError.reason}`]} />
        </details>
      )}
    </Card>
  );
}

export function Providers(): VNode {
  const { api } = useConsole();
  const providers = useLoad(() => api.get<Provider[]>('admin/providers'));
  usePoll(providers, POLL_MS);
  const cards = (all: Provider[]): VNode[] => {
    const ofChannel = (channel: string): Provider[] => all.filter((one) => one.channel === channel);
    return [...new Set([...USUAL_CHANNELS, ...all.map(({ channel }) => channel)])].flatMap((channel) =>
      ofChannel(channel).length > 0 ? (
        ofChannel(channel).map((one) => (
          <ProviderCard key={channel + one.provider} one={one} all={ofChannel(channel)} />
        ))
      ) : (
        <Card
          key={channel}
          title={channelName(channel)}
          tools={<Badge tone="warn">{c.providers.notSetUp}</Badge>}
        >
          <p>{c.providers.notSetUpHelp}</p>
        </Card>
      ),
    );
  };
  return (
    <>
      <Title text={c.providers.title}>
        <a class="button" href={hrefOf('deliveries')}>
          {c.providers.seeMessages}
        </a>
      </Title>
      <Hint>{c.providers.help}</Hint>
      <Loaded from={providers}>
        {(all) => <div class="columns">{cards(all.filter(isWorthShowing))}</div>}
      </Loaded>
    </>
  );
}
