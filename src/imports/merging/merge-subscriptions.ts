import { orderedUuid } from '../../platform/database/ordered-uuid';
import { differs, StoredTerms, SubscriptionRow } from '../../subscriptions/stored-terms';
import { TERMS } from '../../subscriptions/subscription.entity';
import type { ListedSubscription, Plan } from './plan';

type Switch = Pick<SubscriptionRow, 'enabled' | 'switchedOffBy'>;
type Wish = Omit<ListedSubscription, 'topic'>;

const ON: Switch = { enabled: true, switchedOffBy: null };
const OPTED_OUT: Switch = { enabled: false, switchedOffBy: null };
const OFF_BY_LIST: Switch = { enabled: false, switchedOffBy: 'list' };
const OFF_BY_SYNC: Switch = { enabled: false, switchedOffBy: 'sync' };
const OTHER_TERMS = TERMS.filter((term) => term !== 'enabled');

function stateOf({ enabled, switchedOffBy }: Switch): string {
  if (enabled) return 'on';
  return switchedOffBy ? 'off' : 'unsubscribed';
}

/** Undefined if the row leaves it as it is. Being back on a list undoes having been dropped from it. */
function switchOf({ terms: { enabled }, optsOut }: Wish, before?: Switch): Switch | undefined {
  if (optsOut) return OPTED_OUT;
  if (enabled !== undefined) return enabled ? ON : OFF_BY_LIST;
  return before?.switchedOffBy === 'list' ? undefined : ON;
}

function add(plan: Plan, listed: ListedSubscription): void {
  const { consumer } = plan.stored;
  const { topic, terms } = listed;
  const hasLeft = plan.hasLeft(topic.id);
  const wanted = switchOf(listed) ?? ON;
  const [field, topicId] = ['subscription', topic.id];
  if (hasLeft && listed.optsOut) return;
  if (hasLeft && wanted.enabled)
    plan.changes.push({ field, topicId, from: 'unsubscribed', to: 'on', kept: true });
  const { enabled, switchedOffBy } = hasLeft ? OPTED_OUT : wanted;
  const { expression = null, features = [], channelTypes = null, timing = null, areas = [] } = terms;
  plan.changes.push({ field, topicId, from: null, to: stateOf({ enabled, switchedOffBy }) });
  plan.added.push({
    id: orderedUuid(),
    consumerId: consumer.id,
    topicId,
    enabled,
    switchedOffBy,
    isManual: false,
    ownChanges: [],
    expression,
    features,
    channelTypes,
    timing,
    areas,
    hasAreas: areas.length > 0,
  });
}

function switchAfter(plan: Plan, stored: StoredTerms, listed: Wish): Switch | undefined {
  const wanted = switchOf(listed, stored);
  if (!wanted || (wanted.enabled === stored.enabled && wanted.switchedOffBy === stored.switchedOffBy))
    return undefined;
  const change = {
    field: 'subscription',
    topicId: stored.topicId,
    from: stateOf(stored),
    to: stateOf(wanted),
  };
  const hasLeft = !stored.enabled && (!stored.switchedOffBy || plan.hasLeft(stored.topicId));
  if (!hasLeft) return plan.allows(change, stored.ownChanges.includes('enabled')) ? wanted : undefined;
  if (wanted.enabled) plan.changes.push({ ...change, kept: true });
  return undefined;
}

function update(plan: Plan, stored: StoredTerms, listed: Wish): void {
  const { topicId, ownChanges } = stored;
  const taken = OTHER_TERMS.filter((term) => {
    if (!differs(stored, listed.terms, term)) return false;
    const from = term === 'areas' ? (stored.hasAreas ? 'other areas' : []) : stored[term];
    return plan.allows({ field: term, topicId, from, to: listed.terms[term] }, ownChanges.includes(term));
  });
  const switched = switchAfter(plan, stored, listed);
  if (taken.length === 0 && !switched) return;

  const row: SubscriptionRow = { ...stored, ...switched };
  for (const term of taken) Object.assign(row, { [term]: listed.terms[term] });
  if (row.areas) row.hasAreas = row.areas.length > 0;
  row.ownChanges = ownChanges.filter((term) => (term === 'enabled' ? !switched : !taken.includes(term)));
  plan.changed.push(row);
}

export function mergeSubscription(plan: Plan, listed: ListedSubscription): void {
  const stored = plan.subscriptionTo(listed.topic.id);
  if (stored) update(plan, stored, listed);
  else add(plan, listed);
}

/** For a topic that the person's rows do not name. */
export function leaveTopic(plan: Plan, topicId: string): void {
  const stored = plan.subscriptionTo(topicId);
  if (stored) return update(plan, stored, { terms: {}, optsOut: true });
  if (plan.hasLeft(topicId)) return;
  plan.leftTopicIds.push(topicId);
  plan.changes.push({ field: 'subscription', topicId, from: null, to: stateOf(OPTED_OUT) });
}

/** Takes back a subscription that a list gave. One that holds the person's own changes waits, switched off, for their return. */
export function withdrawSubscription(plan: Plan, topicId: string): void {
  const stored = plan.subscriptionTo(topicId);
  if (!stored?.enabled || stored.isManual) return;
  const change = {
    field: 'subscription',
    topicId,
    from: 'on',
    to: stored.ownChanges.length > 0 ? 'off' : null,
  };
  if (!plan.allows(change, stored.ownChanges.includes('enabled'))) return;
  const ownChanges = stored.ownChanges.filter((term) => term !== 'enabled');
  if (change.to) plan.changed.push({ ...stored, ...OFF_BY_SYNC, ownChanges });
  else plan.withdrawnIds.push(stored.id);
}
