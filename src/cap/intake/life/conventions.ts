// What issuers say in CAP's free parameters and codes about the life of a warning.
import type { CapInfo, CapPair } from '../../document/cap-alert';

export const EXPIRED_REFERENCES = 'expiredReferences';

/** Class, action, then office, phenomenon, significance and event number. */
const VTEC = /\/([OEX])\.([A-Z]{3})\.([A-Z\d]{4})\.([A-Z]{2}\.[A-Z])\.(\d{4})\./g;
const NO_EVENT_NUMBER = '0000';
/** Event codes that say nothing of the hazard. */
const NOT_HAZARDS = ['PROFILE_VERSION', 'LICENSE', 'AREA_COLOR'];
/** Names the hazard, where the other event codes change with its strength. */
const HAZARD_GROUP = 'GROUP';
const ZONE = /^[A-Z]{2}Z\d{3}$/;
const COUNTY_SETS = ['SAME', 'FIPS6'];
const LISTED_SETS = [...COUNTY_SETS, 'UGC'];

export interface TrackedEvent {
  /** The same from the first message of an event to the last. */
  key: string;
  hazard: string;
  action: string;
}

export function valuesOf({ parameters }: CapInfo, name: string): string[] {
  const wanted = name.toLowerCase();
  return parameters.flatMap(({ valueName, value }) => (valueName.toLowerCase() === wanted ? value : []));
}

export function trackedEventsOf(info: CapInfo): TrackedEvent[] {
  return valuesOf(info, 'VTEC')
    .flatMap((value) => [...value.matchAll(VTEC)])
    .filter((match) => match[5] !== NO_EVENT_NUMBER)
    .map(([, kind, action, office, hazard, number]) => ({
      key: [kind, office, hazard, number].join('.'),
      hazard,
      action,
    }));
}

export function goesOn({ action }: TrackedEvent): boolean {
  return action !== 'CAN' && action !== 'UPG';
}

export function isUpgraded({ action }: TrackedEvent): boolean {
  return action === 'UPG';
}

/** It adds places to an event, and says nothing of the others. */
export function addsPlaces({ action }: TrackedEvent): boolean {
  return action === 'EXA' || action === 'EXB';
}

export function isExpiring({ action }: TrackedEvent): boolean {
  return action === 'EXP';
}

export function eventEndingTimeOf(info: CapInfo): string | undefined {
  return valuesOf(info, 'eventEndingTime').at(0);
}

/** From 1, green, to 4, red. */
export function awarenessLevelOf(info: CapInfo): number | undefined {
  return parseInt(valuesOf(info, 'awareness_level').at(0) ?? '', 10) || undefined;
}

export function isOutlook({ eventCodes }: CapInfo): boolean {
  return eventCodes.some(({ value }) => value.toUpperCase() === 'OUTLOOK');
}

/** One block of a bulletin may say that the warning goes on elsewhere, or as another. */
export function locationStatusOf({ parameters }: CapInfo): 'ended' | 'replaced' | undefined {
  const status = parameters.find(({ valueName }) => valueName.endsWith(':Alert_Location_Status'))?.value;
  if (status === 'transitioned_out') return 'replaced';
  return status === 'ended' || status === 'cancelled' ? 'ended' : undefined;
}

export function hazardGroupsOf({ eventCodes }: CapInfo): CapPair[] {
  return eventCodes.filter(({ valueName, value }) => value && valueName === HAZARD_GROUP);
}

export function hazardCodeOf(info: CapInfo): string | undefined {
  const events = trackedEventsOf(info);
  const tracked = events.find(goesOn) ?? events.at(0);
  if (tracked) return tracked.hazard;
  const type = parseInt(valuesOf(info, 'awareness_type').at(0) ?? '', 10);
  if (type) return `awareness ${type}`;
  const general = hazardGroupsOf(info);
  const codes =
    general.length > 0
      ? general
      : info.eventCodes.filter(({ valueName, value }) => value && !NOT_HAZARDS.includes(valueName));
  return [...new Set(codes.map(({ value }) => value.toLowerCase()))].sort().join(' ') || undefined;
}

/** One code to a pair, with the set's name in capitals. */
export function singleCodesOf(geocodes: CapPair[]): CapPair[] {
  return geocodes.flatMap(({ valueName, value }) => {
    const set = valueName.toUpperCase();
    return (LISTED_SETS.includes(set) ? value.split(/\s+/) : [value]).map((one) => ({
      valueName: set,
      value: one,
    }));
  });
}

/** The sets among these codes that only name what the others lie in, as counties do beside forecast zones. */
export function coarseSetsOf(codes: CapPair[]): string[] {
  return codes.some(({ valueName, value }) => valueName === 'UGC' && ZONE.test(value)) ? COUNTY_SETS : [];
}
