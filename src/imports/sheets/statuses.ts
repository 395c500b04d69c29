import type { Column } from './columns';
import type { Status } from './fields';
import { booleanNamed } from './values';
import { byKey, cached, keyOf } from './words';

const STATUSES = byKey<Status>({
  active: `active, enabled, subscribed, confirmed, current, member, opted in, activo, activa, alta, de alta, suscrito,
    suscrita, aktiv, angemeldet, abonniert, Mitglied, aktivní, přihlášen, přihlášena, přihlášený, člen,
    honorary, honorary member, life member, socio, socia, honorario, passiv, Ehrenmitglied, Fördermitglied, čestný člen`,
  inactive: `inactive, disabled, lapsed, expired, former, former member, left, archived, suspended, paused,
    non-subscribed, inactivo, inactiva, suspendido, suspendida, baja, de baja, baja temporal, inaktiv, ruhend, ausgetreten,
    ehemalig, neaktivní, pozastaveno, ukončeno, bývalý člen`,
  unsubscribed: `unsubscribed, unsubscribe, opted out, opt-out, blocklisted, blacklisted, blocked, cleaned, complained,
    do not contact, stop, deceased, dado de baja, dada de baja, bloqueado, bloqueada, no contactar,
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

/** Headings about the end of a membership, which lists enter ahead of time. */
const LEAVING = /baja|austritt|ukon[cč]en|leaving/i;
const DAY_MS = 86_400_000;
const SPREADSHEET_EPOCH = Date.UTC(1899, 11, 30);

/** The earliest day that a date can mean, since `3/2/2030` does not say which is the month. NaN if that is unclear. */
function earliestDayOf(date: string): number {
  if (/^\d{5}(?!\d)/.test(date)) return SPREADSHEET_EPOCH + parseInt(date, 10) * DAY_MS;
  const iso = /^(\d{4})[-./]?(\d{1,2})[-./]?(\d{1,2})/.exec(date)?.map(Number);
  if (iso) return Date.UTC(iso[1], iso[2] - 1, iso[3]);
  const local = /^(\d{1,2})[-./ ]+(\d{1,2})[-./ ]+(\d{4})/.exec(date)?.map(Number);
  if (!local) return Date.UTC(Number(/\d{4}/.exec(date)?.[0]), 0);
  const [, one, other, year] = local;
  return Date.UTC(year, Math.min(one, other) - 1, Math.max(one, other));
}

const statusNamed = cached((text) => STATUSES.get(keyOf(text)));

export function tellsStatus({ role }: Column): boolean {
  return role in ANSWERS;
}

/** Undefined if the cell is not understood. */
export function statusIn(cell: string, { role, heading, isChosen }: Column): Status | undefined {
  // A date is when it happened. Someone who leaves next year is still to be told, and an opt-out is for good.
  const isDate = role !== 'status' && DATE.test(cell);
  const isLeavingDate = isDate && role === 'unsubscribed' && LEAVING.test(heading);
  if (isLeavingDate && earliestDayOf(cell) > Date.now() + DAY_MS) return 'active';
  const answer = isDate ? true : booleanNamed(cell);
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
