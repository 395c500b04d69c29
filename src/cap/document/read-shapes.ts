import type { Position } from 'geojson';
import { windsRoundGlobeRepeatedly } from '../../matching/geometry/antimeridian';
import { Shape } from '../../matching/geometry/shape';
import { quote } from '../../platform/errors/problem';
import { replacingSpaces } from '../../platform/text/pieces';
import { atOnce, type Steps } from '../../platform/time/steps';
import type { CapCircle } from './cap-alert';

type Warn = (detail: string) => void;

const NUMBER = String.raw`[+-]?(?:\d{1,9}(?:\.\d{0,40})?|\.\d{1,40})(?:e[+-]?\d{1,3})?`;
const PAIR = `(${NUMBER}) ?, ?(${NUMBER})`;
/** A height of nought and a stray separator are let pass. Any other third number may be half of a decimal comma. */
const NEXT_PAIR = new RegExp(String.raw`${PAIR}(?:,0(?:\.0*)?(?= |$))?(?: ?; ?| ?, | |,?$)`, 'iy');
const CIRCLE = new RegExp(`^${PAIR},? (${NUMBER})(?: ?km)?$`, 'i');
const MOST_WORDS_IN_A_CIRCLE = 5;
const POSITIONS_A_STEP = 1000;

function faultOf([longitude, latitude]: Position): string | undefined {
  if (Math.abs(latitude) > 90)
    return `latitude ${latitude} is outside -90 to 90 (latitude comes first in CAP)`;
  return Math.abs(longitude) > 360 ? `longitude ${longitude} is outside -180 to 180` : undefined;
}

/** Issuers around the Pacific count on past the antimeridian. */
export function wrapped([longitude, latitude]: Position): Position {
  if (Math.abs(longitude) <= 180) return [longitude, latitude];
  return [Number((longitude - Math.sign(longitude) * 360).toFixed(9)), latitude];
}

function isAt(a: Position, b: Position | undefined): boolean {
  return a[0] === b?.[0] && a[1] === b[1];
}

/** The positions, or why there are none. */
function* positionsIn(text: string): Steps<Position[] | string> {
  const positions: Position[] = [];
  for (let at = 0; at < text.length;) {
    NEXT_PAIR.lastIndex = at;
    const pair = NEXT_PAIR.exec(text);
    if (!pair) return `${quote(text.slice(at, at + 30).toWellFormed())} is not a pair of latitude,longitude`;
    at = NEXT_PAIR.lastIndex;
    const position = [Number(pair[2]), Number(pair[1])];
    const fault = faultOf(position);
    if (fault) return fault;
    if (positions.push(position) % POSITIONS_A_STEP === 0) yield;
  }
  return positions;
}

function* ringOf(text: string, warn: Warn): Steps<Position[] | string> {
  const given = yield* positionsIn(text);
  if (typeof given === 'string') return given;
  const ring = given.map(wrapped).filter((position, index, all) => !isAt(position, all[index - 1]));
  if (ring.every((position) => isAt(position, ring[0]) || isAt(position, ring[1])))
    return 'it has fewer than three different points';
  if (!isAt(ring[0], ring.at(-1))) {
    warn('was not closed, so its last point was joined to its first');
    ring.push(ring[0]);
  }
  yield;
  if (windsRoundGlobeRepeatedly(ring)) return 'it winds round the globe more than twice';
  if (text.split(' ').some((pair) => !/^[^,;]+,[^,;]+$/.test(pair)))
    warn('has stray separators, which were ignored');
  if (given.some(([longitude]) => Math.abs(longitude) > 180))
    warn('has longitudes beyond 180°, which were wrapped');
  return ring;
}

/** Gives closed rings: none if it is beyond repair, and several if the brackets of another format were left in. */
export function* readPolygon(given: string, warn: Warn): Steps<Position[][]> {
  const text = yield* replacingSpaces(given, ' ');
  const hasBrackets = /[()]/.test(text);
  if (hasBrackets) warn('has brackets, and each ring in them was taken as a polygon');
  const rings: Position[][] = [];
  for (const part of hasBrackets ? text.split(/ (?=[^ (]{0,60}\()/) : [text]) {
    const ring = yield* ringOf(part.replace(/[()]+/g, '').trim(), warn);
    yield;
    if (typeof ring === 'string') warn(`was left out, as ${ring}`);
    else {
      if (Shape.crossesItself(ring)) warn('crosses or touches itself, and is filled by the even-odd rule');
      rings.push(ring);
    }
    yield;
  }
  return rings;
}

/** Gives one closed ring, or none. */
export function readHole(text: string, warn: Warn): Position[][] {
  const ring = atOnce(ringOf(atOnce(replacingSpaces(text, ' ')), warn));
  if (typeof ring !== 'string') return [ring];
  warn(`was left out, as ${ring}`);
  return [];
}

export function readCircle(text: string, warn: Warn): CapCircle[] {
  const [, latitude, longitude, radiusKm = NaN] = (
    CIRCLE.exec(text.split(/\s+/, MOST_WORDS_IN_A_CIRCLE + 1).join(' ')) ?? []
  ).map(Number);
  const centre = [longitude, latitude];
  const isReadable = radiusKm >= 0 && radiusKm < 1e9;
  const fault = isReadable ? faultOf(centre) : `${quote(text)} is not "latitude,longitude radius"`;
  if (fault) warn(`was left out, as ${fault}`);
  return fault ? [] : [{ centre: wrapped(centre), radiusKm }];
}
