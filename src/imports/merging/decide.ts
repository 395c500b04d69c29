import { orderedUuid } from '../../platform/database/ordered-uuid';
import { LIMITS } from '../../platform/limits';
import type { PlannedPerson } from '../people-store';
import type { RowErrorView } from '../import.dto';
import type { Faults } from '../rows/faults';
import type { RowGroup } from '../staging/staged-rows.repository';
import { mergePerson } from './merge-person';
import { PersonRows, RowContext } from './person-rows';
import type { ListedPerson, Plan, StoredPerson } from './plan';

/** What becomes of one person's rows. */
export interface Decision {
  group: RowGroup;
  errors: RowErrorView[];
  /** Missing if they are refused, or have erased themselves. */
  person?: PlannedPerson & { rows: PersonRows };
}

/** A new person is merged as one who has only the defaults, and the opt-outs of their addresses. */
function blankPerson({ label, leftTopicIds = [] }: RowGroup, { options }: RowContext): StoredPerson {
  const { category, country = '', language, timeZone } = options.defaults;
  const id = orderedUuid();
  return {
    consumer: {
      id,
      username: label,
      name: null,
      groups: [],
      manualGroupKeys: [],
      ownChanges: [],
      category,
      country,
      language,
      timeZone,
    },
    addresses: [],
    subscriptions: [],
    leftTopicIds: leftTopicIds.filter((topicId) => topicId !== null),
    lists: [],
  };
}

function checkNew(listed: ListedPerson, { file, options }: RowContext, faults: Faults): void {
  if (!listed.profile.country && !options.defaults.country)
    faults.add(
      file.headingOf('countryCode'),
      'is required for a new person. Give the import a country, or set DEFAULT_COUNTRY',
    );
  if (listed.addresses.length === 0 && faults.all.length === 0)
    faults.add('', 'A new person needs an address, such as an e-mail address or a mobile number');
}

function checkPlan(plan: Plan, listed: ListedPerson, { file, reader }: RowContext, faults: Faults): void {
  if ((plan.addresses?.length ?? 0) > LIMITS.consumerAddresses)
    faults.add('', `A person may have at most ${LIMITS.consumerAddresses} addresses`);
  if ((plan.consumer?.groups.length ?? 0) > LIMITS.consumerGroups)
    faults.add(file.headingOf('groups'), `a person may be in at most ${LIMITS.consumerGroups} groups`);
  for (const { topic, terms } of listed.subscriptions) {
    // A topic may require a feature, which only a new subscription can lack.
    if (!terms.features && plan.added.some(({ topicId }) => topicId === topic.id))
      faults.attempt(file.headingOf('features'), () => reader.features(topic, [], ''));
  }
}

/** Someone with a bad row is left out whole, so that nobody is saved with half their fields. */
export function decide(group: RowGroup, stored: StoredPerson | undefined, context: RowContext): Decision {
  const [first, ...later] = group.rows;
  const refusal = (detail: string): Decision => ({ group, errors: [{ row: first.row, detail }] });
  if (group.rows.length > LIMITS.consumerRows || group.bytes > LIMITS.largeBodyBytes)
    return refusal(
      `One person may have at most ${LIMITS.consumerRows} rows, of ${LIMITS.largeBodyBytes} bytes together`,
    );
  if (group.consumerId && !stored) return refusal('This person was erased while the import ran');
  if (group.leftTopicIds?.includes(null)) return { group, errors: [] };

  const { isSheet } = context.file;
  const repeats = isSheet
    ? []
    : later.map(({ row }) => ({ row, detail: `username: is on row ${first.row} too` }));
  const rows = new PersonRows(context, isSheet ? group.rows : [first], stored);
  rows.listed.optedOutAddresses = group.optedOutAddresses ?? [];
  const faults = rows.faultsOf(first);
  if (!group.label && faults.all.length === 0)
    faults.add('', 'The row names nobody. It needs a username, an e-mail address or a phone number');
  if (group.label && !stored && (isSheet || faults.all.length === 0)) checkNew(rows.listed, context, faults);
  const plan = mergePerson(stored ?? blankPerson(group, context), rows.listed, context.options);
  if (!stored) plan.leftTopicIds.push(...plan.stored.leftTopicIds);
  checkPlan(plan, rows.listed, context, faults);

  const errors = rows.errors();
  const person = errors.length === 0 ? { plan, rows, isNew: !stored, alias: group.alias } : undefined;
  return { group, person, errors: [...errors, ...repeats] };
}
