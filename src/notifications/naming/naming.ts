import { groupKey } from '../../consumers/groups';
import { usedAddresses } from '../audience/used-addresses';

/** The consumers whom a request's `to` names. */
export interface Naming {
  /** As the producer wrote them. */
  groups: string[];
  consumers: string[];
  everyone: boolean;
}

/** How one person was named. Without a group, it was by their id or as one of everyone. */
export interface Named {
  group?: string;
}

/** Whether `consumer c` is named, given `parametersOf`. The last test admits the partial index of groups. */
export const IS_NAMED = `($2 OR c.id = ANY($3::uuid[]) OR c.group_keys && $4::text[] AND c.group_keys <> '{}')`;

/** Where `consumer c` is told, given `tiesToTopic`. Only an enabled subscription limits the channels. */
export const NAMED_ADDRESSES = usedAddresses('c.id', 'CASE WHEN own.enabled THEN own.channel_types END');

/** From $2 on. */
export function parametersOf({ everyone, consumers, groups }: Naming): unknown[] {
  return [everyone, consumers, groups.map(groupKey)];
}
