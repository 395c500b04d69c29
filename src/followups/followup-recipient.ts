import { type Address, identityOf } from '../delivery/addresses';
import type { Subscriber } from '../notifications/audience/candidates.repository';
import type { PreparedAlert } from '../notifications/audience/prepared-alert';
import type { Recipient } from '../notifications/audience/recipient';
import { namedRecipient } from '../notifications/naming/named-audience';
import type { NamedPerson } from '../notifications/naming/named-people.repository';
import type { Variant } from '../rendering/bulletin';
import { DEFAULT_LANGUAGE } from '../rendering/languages';
import { DEFAULT_TIME_ZONE } from '../rendering/time-zones';
import type { Standing } from './standings.repository';

/** All that is known of one of a thread's recipients. */
export interface Known {
  standing: Standing;
  /** How their last message was worded. Absent if that has been deleted. */
  variant?: Variant;
  /** The elements that matched them, if this follow-up has the same ones. */
  shown?: Variant['elements'];
  subscriber?: Subscriber;
  /** In place of `subscriber`, for someone whom the original named, and in an ending for one whom a list has dropped since. */
  person?: NamedPerson;
  /** What their subscription makes of this follow-up, if that was asked and it matches. */
  match?: Recipient;
  /** Only for an ending. */
  warnedAt?: (Address | null)[];
}

const ANY_READER = { language: DEFAULT_LANGUAGE, timeZone: DEFAULT_TIME_ZONE, features: [] };

/** An ending goes where the warning went. Someone who has since replaced any of those addresses gets it at all that they now have. */
function addressesOwed(current: Address[], warnedAt: Known['warnedAt']): Address[] {
  if (!warnedAt) return current;
  if (warnedAt.length === 0) return [];
  const warned = new Set(warnedAt.flatMap((address) => (address ? identityOf(address) : [])));
  const kept = current.filter((address) => warned.has(identityOf(address)));
  return kept.length === warned.size && !warnedAt.includes(null) ? kept : current;
}

/** Someone who was named stays in the thread, whatever becomes of their groups, until they leave the topic. */
function namedRecipientOf(
  alert: PreparedAlert,
  { standing, person, warnedAt }: Known,
): Recipient | undefined {
  if (!person || person.hasLeft) return undefined;
  return Object.assign(namedRecipient(alert, person), {
    originId: standing.originId,
    covered: !warnedAt,
    addresses: addressesOwed(person.addresses, warnedAt),
  });
}

/** What a follow-up brings one person, whatever their filters now say. Undefined if it is not for them. */
export function recipientOf(alert: PreparedAlert, known: Known): Recipient | undefined {
  const { standing, variant, shown, subscriber, match, warnedAt } = known;
  const { originId, username, consumerId, channel, address } = standing;
  if (standing.named || (consumerId && !subscriber?.enabled)) return namedRecipientOf(alert, known);

  const { language, timeZone, features } = subscriber ?? variant ?? ANY_READER;
  const elements = shown ?? match?.elements ?? alert.allElementsIn(language);
  const isJudged = subscriber && !shown;
  const covered = !warnedAt && (isJudged ? match !== undefined : standing.covered);
  const recipient: Recipient = { originId, language, timeZone, features, elements, covered, addresses: [] };
  if (subscriber) {
    recipient.consumer = { consumerId: subscriber.consumerId, subscriptionId: subscriber.subscriptionId };
    recipient.addresses = addressesOwed(subscriber.addresses, warnedAt);
  } else if (channel && address) {
    if (warnedAt?.length === 0) return undefined;
    recipient.addresses = [{ type: channel, value: address }];
  } else recipient.username = username;
  return recipient;
}
