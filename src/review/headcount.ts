import { traitsOf } from '../channel-types/channel-types';
import type { Headcount } from '../notifications/audience/recipient';

/** Not so a social account, nor someone who never got the warning that is now ended. */
export function arePeopleToTell({ types, areConsumers, needsNoMessage }: Headcount): boolean {
  if (types.length === 0) return !needsNoMessage;
  return areConsumers || types.some((type) => traitsOf(type).address !== undefined);
}
