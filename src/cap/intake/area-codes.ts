import { CodeKey, Geocode, keyOf } from '../../matching/codes';
import { FIRE_ZONE_TYPE } from '../../matching/finest-shapes';
import { LIMITS } from '../../platform/limits';
import type { CapArea, CapInfo, CapPair } from '../document/cap-alert';

/** The US National Weather Service has put lists of these into one value. */
const LISTED_TYPES = ['FIPS6', 'SAME', 'UGC'];
/** By the number of dots in the code. */
const HASC_LEVELS = ['ISO2', 'HASC1', 'HASC2'];
/** A red flag warning, a fire weather watch, and extreme fire danger. */
const FIRE_EVENTS = ['FWW', 'FWA', 'RFD'];
/** DWD puts a polygon in an area of this name, and names the places within it in further areas. */
const OUTLINE_NAME = 'polygonal event area';

/** DWD writes a hole in a polygon as a geocode. */
export function isHole({ valueName }: CapPair): boolean {
  return valueName.toUpperCase() === 'EXCLUDE_POLYGON';
}

export function isDrawn({ polygons, circles }: CapArea): boolean {
  return polygons.length > 0 || circles.length > 0;
}

/** Whether the area is the outline of those areas of its block that have none. */
export function outlinesItsBlock(area: CapArea): boolean {
  return isDrawn(area) && area.areaDesc.toLowerCase() === OUTLINE_NAME;
}

/** CAP does not say which kind of zone a UGC code means, but the event does. */
export function usesFireZones({ eventCodes, parameters }: CapInfo): boolean {
  return (
    eventCodes.some(({ value }) => FIRE_EVENTS.includes(value)) ||
    parameters.some(
      ({ valueName, value }) =>
        (valueName === 'VTEC' && value.includes('.FW.')) ||
        (valueName === 'affectedZones' && value.includes('/fire/')),
    )
  );
}

/** One geocode of CAP may hold several codes, or none. */
export function geocodesIn(pair: CapPair, hasFireZones: boolean): Geocode[] {
  const { value } = pair;
  const type = pair.valueName.toUpperCase();
  if (isHole(pair)) return [];
  if (type === 'HASC')
    return [{ type: HASC_LEVELS.at(value.split('.', HASC_LEVELS.length + 1).length - 1) ?? 'HASC2', value }];
  if (!LISTED_TYPES.includes(type)) return [{ type, value }];
  const listed = value.split(/\s+/, LIMITS.notificationAreas + 1).map((value) => ({ type, value }));
  const zones = hasFireZones && type === 'UGC' ? listed.filter(({ value }) => /^..Z/i.test(value)) : [];
  return [...listed, ...zones.map(({ value }) => ({ type: FIRE_ZONE_TYPE, value }))];
}

export function usableKeyOf(geocode: Geocode): CodeKey | undefined {
  return Math.max(geocode.type.length, geocode.value.length) <= LIMITS.nameLength
    ? keyOf(geocode)
    : undefined;
}

/** The codes that need a shape for the block to be placed as finely as it can be. */
export function placingCodesOf(info: CapInfo): Geocode[] {
  if (info.areas.some(outlinesItsBlock)) return [];
  const hasFireZones = usesFireZones(info);
  return info.areas
    .filter((area) => !isDrawn(area))
    .flatMap(({ geocodes }) => geocodes)
    .flatMap((pair) => geocodesIn(pair, hasFireZones))
    .filter(({ type, value }) => !(hasFireZones && type === 'UGC' && /^..Z/i.test(value)));
}
