import type { Alert, Outcome, Progress } from '../api/shapes.js';
import { Child, h } from '../ui/dom.js';
import { badge } from '../ui/layout.js';
import type { Words } from '../words/packs.js';
import { formatNumber, t } from '../words/language.js';

/** In the order in which they are shown. */
const STATE_TONES = new Map([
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
const OUTCOME_TONES: [Outcome, string][] = [
  ['reached', 'good'],
  ['unreached', 'bad'],
  ['waiting', ''],
];

export function stateBadge(state: string, count?: number): HTMLElement {
  return badge(count === undefined ? state : `${formatNumber(count)} ${state}`, STATE_TONES.get(state));
}

export function stateBadges({ states }: Progress): HTMLElement[] {
  return [...STATE_TONES.keys()]
    .filter((state) => states[state])
    .map((state) => stateBadge(state, states[state]));
}

export function stageOf({ progress, sendAt }: Alert): keyof Words['stages'] {
  const { done, people, states } = progress;
  if (done) return people.waiting > 0 ? 'superseded' : people.unreached > 0 ? 'incomplete' : 'finished';
  if (sendAt && new Date(sendAt) > new Date()) return 'scheduled';
  return states.held && !states.queued && !states.sending ? 'held' : 'sending';
}

export function followupBadge({ followup }: Alert): Child {
  if (followup?.kind !== 'cancel') return followup && badge('Update', 'info');
  return badge(followup.reason ? t.endings[followup.reason] : 'Cancellation', 'warn');
}

/** It only repeats the counts beneath it. */
function barOf({ done, people }: Progress): HTMLElement {
  // More people may still be found, so an unfinished bar always keeps an empty end.
  const shares = { ...people, waiting: Math.max(people.waiting, done ? 0 : 1) };
  const parts = OUTCOME_TONES.filter(([outcome]) => shares[outcome] > 0).map(([outcome, tone]) => {
    const part = h('span', tone);
    part.style.flexGrow = String(shares[outcome]);
    return part;
  });
  return h('div', { className: 'progress', ariaHidden: 'true' }, parts);
}

function countsOf(progress: Progress): Child {
  const { done, people } = progress;
  if (people.total > 0) {
    return OUTCOME_TONES.filter(([outcome]) => people[outcome] > 0).map(([outcome, tone]) =>
      badge(`${t.outcomes[outcome]}: ${formatNumber(people[outcome])}`, tone),
    );
  }
  // A public post, for one, is a delivery to no person.
  const deliveries = stateBadges(progress);
  return deliveries.length > 0 ? deliveries : done && badge('no deliveries');
}

export function progressOf(alert: Alert): HTMLElement {
  const stage = h('span', {}, t.stages[stageOf(alert)]);
  return h('div', 'stack tight', barOf(alert.progress), h('div', 'meta', stage, countsOf(alert.progress)));
}
