import { UTC_CLOCK, WallClock } from '../../platform/time/wall-clock';

const ISO_WITHOUT_ZONE = /^\d{4}-\d\d-\d\d[T ][\d:.]+$/;
const UNIVERSAL_OR_OFFSET = /(\b(GMT|UTC?)\b|Z$|[+-]\d\d:?\d\d$)/i;
/** `date` prints its zone after the time, as a name such as BST or an offset such as +04 or +0545. */
const PRINTED_ZONE =
  /(?<=\d:\d\d(?: [AP]M)?) (?![AP]M\b)(?:([A-Z][A-Za-z]{2,4})|([+-]\d\d)(\d\d)?)(?=(?: \d{4})?$)/;

function inZoneNamed(reading: number, name: string, clock: WallClock): number[] {
  const offset = clock.offsetNamed(name);
  // Intl lacks many of the names that `date` prints, such as JST.
  return offset === undefined ? clock.momentsOf(reading) : [reading - offset];
}

function momentsOf(text: string, clock: WallClock): number[] {
  if (!/\d:\d\d/.test(text)) return [];
  if (ISO_WITHOUT_ZONE.test(text)) return clock.momentsOf(Date.parse(`${text}Z`));
  if (UNIVERSAL_OR_OFFSET.test(text)) return [Date.parse(text)];

  const [, name, hours, minutes = '00'] = (PRINTED_ZONE.exec(text) ?? []) as (string | undefined)[];
  const local = text.replace(PRINTED_ZONE, '');
  if (hours) return [Date.parse(`${local} GMT${hours}${minutes}`)];
  if (name && !clock.isUtc) return inZoneNamed(Date.parse(`${local} UTC`), name, clock);
  return clock.momentsOf(Date.parse(`${text} UTC`));
}

/**
 * The moments that an HTTP date, ISO 8601 or the output of `date` can mean; none if it cannot be read.
 * A local time is that of `clock`.
 */
export function readSignedDate(text: string, clock: WallClock = UTC_CLOCK): number[] {
  return momentsOf(text, clock).filter((moment) => !Number.isNaN(moment));
}
