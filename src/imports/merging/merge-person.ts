import { PROFILE_FIELDS, ProfileField } from '../../consumers/consumer.entity';
import type { ConsumerRow } from '../../consumers/consumers.repository';
import { distinctGroups, groupKey } from '../../consumers/groups';
import type { ImportOptions } from '../import-options';
import type { ListMemberEntity } from '../list-member.entity';
import { mergeAddresses } from './merge-addresses';
import { leaveTopic, mergeSubscription, withdrawSubscription } from './merge-subscriptions';
import { ListedPerson, Plan, StoredPerson } from './plan';

type Grants = Pick<ListMemberEntity, 'topicIds' | 'groupKeys'>;
type Rules = Pick<ImportOptions, 'list' | 'group' | 'overwrite' | 'topicNames'>;

const NO_GRANTS: Grants = { topicIds: [], groupKeys: [] };

/** What a list says of someone who is missing from it. */
const MISSING: ListedPerson = {
  profile: {},
  groups: [],
  addresses: [],
  wholeTypes: [],
  optedOutAddresses: [],
  subscriptions: [],
  namesTopics: true,
  optsOutOfAll: false,
};

function isSameSet(one: string[], other: string[]): boolean {
  return one.length === other.length && one.every((item) => other.includes(item));
}

function grantsOf(lists: ListMemberEntity[]): Grants {
  if (lists.length === 0) return NO_GRANTS;
  return {
    topicIds: lists.flatMap(({ topicIds }) => topicIds),
    groupKeys: lists.flatMap(({ groupKeys }) => groupKeys),
  };
}

function setField<F extends ProfileField>(consumer: ConsumerRow, field: F, value: ConsumerRow[F]): void {
  consumer[field] = value;
}

function mergeProfile(plan: Plan, { profile }: ListedPerson): void {
  const { consumer } = plan.stored;
  for (const field of PROFILE_FIELDS) {
    const [from, to] = [consumer[field], profile[field]];
    if (to === undefined || to === from) continue;
    if (plan.allows({ field, from, to }, consumer.ownChanges.includes(field)))
      setField(plan.edit(field), field, to);
  }
}

/**
 * A row's groups replace those that imports gave before. A group stays if it was given singly or another list holds it,
 * and a synced list takes back only its own. Gives the keys of the groups that this import gives.
 */
function mergeGroups(plan: Plan, listed: ListedPerson, rules: Rules, own: Grants, others: Grants): string[] {
  const { groups: before, manualGroupKeys: manualBefore } = plan.stored.consumer;
  const given = listed.groups ?? (rules.group ? [rules.group] : []);
  if (!listed.groups && given.length === 0) return [];
  const givenKeys = given.map(groupKey);
  const goes = (key: string): boolean =>
    listed.groups !== undefined &&
    !givenKeys.includes(key) &&
    !others.groupKeys.includes(key) &&
    (rules.list
      ? own.groupKeys.includes(key) && !manualBefore.includes(key)
      : rules.overwrite || !manualBefore.includes(key));
  const groups = distinctGroups([...before.filter((group) => !goes(groupKey(group))), ...given]);

  // The query's group is on no row, so without a list to hold it the next file with a group column would drop it.
  const fromQuery = listed.groups ? [] : givenKeys;
  const manualGroupKeys = groups
    .map(groupKey)
    .filter((key) => (fromQuery.includes(key) ? !rules.list : manualBefore.includes(key)));
  const isChanged = !isSameSet(groups, before);
  if (isChanged) plan.changes.push({ field: 'groups', from: before, to: groups });
  if (isChanged || !isSameSet(manualGroupKeys, manualBefore))
    Object.assign(plan.edit(), { groups, manualGroupKeys });
  return givenKeys;
}

/** Decides what an import does to one person. It reads and writes nothing. */
export function mergePerson(stored: StoredPerson, listed: ListedPerson, rules: Rules): Plan {
  const plan = new Plan(stored, rules.overwrite);
  const membership = stored.lists.find(({ list }) => list === rules.list);
  const own = membership ?? NO_GRANTS;
  const others = grantsOf(stored.lists.filter((list) => list !== membership));

  mergeProfile(plan, listed);
  mergeAddresses(plan, listed);
  const givenKeys = mergeGroups(plan, listed, rules, own, others);
  for (const subscription of listed.subscriptions) mergeSubscription(plan, subscription);
  const givenTopics = listed.subscriptions.map(({ topic }) => topic.id);
  if (listed.optsOutOfAll)
    for (const topicId of rules.topicNames.keys())
      if (!givenTopics.includes(topicId)) leaveTopic(plan, topicId);
  if (!rules.list) return plan;

  const topicIds = [...new Set([...(listed.namesTopics ? [] : own.topicIds), ...givenTopics])];
  const groupKeys = [...new Set([...(listed.groups ? [] : own.groupKeys), ...givenKeys])];
  for (const topicId of listed.optsOutOfAll ? [] : own.topicIds)
    if (!topicIds.includes(topicId) && !others.topicIds.includes(topicId))
      withdrawSubscription(plan, topicId);
  if (!membership || !isSameSet(topicIds, own.topicIds) || !isSameSet(groupKeys, own.groupKeys))
    plan.membership = { consumerId: stored.consumer.id, list: rules.list, topicIds, groupKeys };
  return plan;
}

/** For someone who was in the synced list, and is not in the file. */
export function dropPerson(stored: StoredPerson, rules: Rules): Plan {
  return Object.assign(mergePerson(stored, MISSING, rules), { membership: undefined });
}
