import type { Column } from './columns';
import type { Status } from './fields';
import { booleanNamed } from './values';
import { byKey, cached, keyOf } from './words';

const STATUSES = byKey<Status>({
  active: `active, enabled, subscribed, confirmed, current, member, opted in, activo, activa, alta, de alta, suscrito,
    suscrita, aktiv, angemeldet, abonniert, Mitglied, aktivní, přihlášen, přihlášena, přihlášený, člen`,
  inactive: `inactive, disabled, lapsed, expired, former, former member, left, archived, suspended, paused,
    non-subscribed, inactivo, inactiva, suspendido, suspendida, baja temporal, inaktiv, ruhend, ausgetreten,
    ehemalig, neaktivní, pozastaveno, ukončeno, bývalý člen`,
  unsubscribed: `unsubscribed, unsubscribe, opted out, opt-out, blocklisted, blacklisted, blocked, cleaned, complained,
    do not contact, stop, deceased, baja, de baja, dado de baja, dada de baja, bloqueado, bloqueada, no contactar,
    fallecido, fallecida, abgemeldet, abbestellt, gesperrt, verstorben, odhlášen, odhlášena, odhlášený, odhlášená,
    odhlášeno, blokován, nekontaktovat, zemřel, zemřela`,
});

/** What yes and no say under each kind of heading. */
const ANSWERS: Partial<Record<Column['role'], { yes: Status; no: Status }>> = {
  status: { yes: 'active', no: 'inactive' },
  active: { yes: 'active', no: 'inactive' },
  subscribed: { yes: 'active', no: 'unsubscribed' },
  unsubscribed: { yes: 'unsubscribed', no: 'active' },
};

/** `2030-02-03`, `3 Feb 2030`, `February 3, 2030`, `20300203`, or the days that a spreadsheet counts. */
const DATE =
  /^(?!0000)(?:\d{1,4}[-./ ] ?(?:\d{1,2}|\p{L}{3,10}\.?)[-./ ] ?\d{1,4}(?!\d)|\p{L}{3,10}\.? \d{1,2},? \d{4}|(?:19|20)\d{6}$|[3-6]\d{4}(?:[.,]\d+)?$)/u;
const BY_WEIGHT: (Status | undefined)[] = [undefined, 'active', 'inactive', 'unsubscribed'];

const statusNamed = cached((text) => STATUSES.get(keyOf(text)));

export function tellsStatus({ role }: Column): boolean {
  return role in ANSWERS;
}

/** Undefined if the cell is not understood. */
export function statusIn(cell: string, { role, isChosen }: Column): Status | undefined {
  // A date is when it happened.
  const answer = role !== 'status' && DATE.test(cell) ? true : booleanNamed(cell);
  if (answer === undefined) return statusNamed(cell);
  // Nothing tells which way round a heading of the caller's own is meant.
  if (role === 'status' && isChosen) return undefined;
  return ANSWERS[role]?.[answer ? 'yes' : 'no'];
}

export function expectedIn({ role }: Column): string {
  return role === 'status'
    ? 'active, inactive or unsubscribed. Map a column of yes and no to subscribed, unsubscribed or active'
    : 'yes, no or a date';
}

/** Where columns disagree, the one that says to send less counts. */
export function stricterOf(one: Status | undefined, other: Status): Status {
  return one && BY_WEIGHT.indexOf(one) > BY_WEIGHT.indexOf(other) ? one : other;
}
