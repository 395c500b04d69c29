import type { VNode } from 'preact';
import type { Alert, Outcome, Progress } from '../api/shapes.js';
import { Badge } from '../kit/layout.js';
import type { Tone } from '../kit/notices.js';
import { c } from '../words/console.js';
import { formatNumber, t, wordFor } from '../words/language.js';

/** In the order in which they are shown. */
const STATE_TONES = new Map<string, Tone>([
  ['delivered', 'good'],
  ['sent', 'good'],
  ['previewed', 'info'],
  ['failed', 'bad'],
  ['expired', 'warn'],
  ['suppressed', 'warn'],
  ['cancelled', 'warn'],
  ['sending', ''],
  ['queued', ''],
  ['held', ''],
]);
const OUTCOME_TONES: [Outcome, Tone][] = [
  ['reached', 'good'],
  ['unreached', 'bad'],
  ['waiting', ''],
];

export function StateBadge({ state, count }: { state: string; count?: number }): VNode {
  const word = wordFor(c.deliveries.states, state);
  return (
    <Badge tone={STATE_TONES.get(state)}>
      {count === undefined ? word : `${formatNumber(count)} ${word}`}
    </Badge>
  );
}

export function stateBadges({ states }: Progress): VNode[] {
  return [...STATE_TONES.keys()]
    .filter((state) => states[state])
    .map((state) => <StateBadge state={state} count={states[state]} />);
}

export function stageOf({ progress, sendAt }: Alert): keyof typeof t.stages {
  const { done, people, states } = progress;
  if (done) return people.waiting > 0 ? 'superseded' : people.unreached > 0 ? 'incomplete' : 'finished';
  if (sendAt && new Date(sendAt) > new Date()) return 'scheduled';
  return states.held && !states.queued && !states.sending ? 'held' : 'sending';
}

export function followupBadge({ followup }: Alert): VNode | undefined {
  if (followup?.kind !== 'cancel') return followup && <Badge tone="info">{c.alerts.update}</Badge>;
  return <Badge tone="warn">{followup.reason ? t.endings[followup.reason] : c.alerts.cancellation}</Badge>;
}

/** It only repeats the counts beneath it. */
function Bar({ progress: { done, people } }: { progress: Progress }): VNode {
  // More people may still be found, so an unfinished bar always keeps an empty end.
  const shares = { ...people, waiting: Math.max(people.waiting, done ? 0 : 1) };
  return (
    <div class="progress" aria-hidden="true">
      {OUTCOME_TONES.filter(([outcome]) => shares[outcome] > 0).map(([outcome, tone]) => (
        <span key={outcome} class={tone} style={{ flexGrow: shares[outcome] }} />
      ))}
    </div>
  );
}

function countsOf(progress: Progress): VNode[] {
  const { done, people } = progress;
  if (people.total > 0) {
    return OUTCOME_TONES.filter(([outcome]) => people[outcome] > 0).map(([outcome, tone]) => (
      <Badge tone={tone}>{`${t.outcomes[outcome]}: ${formatNumber(people[outcome])}`}</Badge>
    ));
  }
  // A public post, for one, is a delivery to no person.
  const deliveries = stateBadges(progress);
  return deliveries.length === 0 && done ? [<Badge>{c.alerts.noDeliveries}</Badge>] : deliveries;
}

export function AlertProgress({ alert }: { alert: Alert }): VNode {
  return (
    <div class="stack tight">
      <Bar progress={alert.progress} />
      <div class="meta">
        <span>{t.stages[stageOf(alert)]}</span>
        {countsOf(alert.progress)}
      </div>
    </div>
  );
}
