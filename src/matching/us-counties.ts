import { CodeKey, US_HIERARCHY } from './codes';

export const COUNTY_TYPE = 'SAME';

const NATION = `${US_HIERARCHY}:US`;
const NUMBERED = /^(?:SAME|FIPS6):(\d)(\d\d)(\d{3})$/;
const LETTERED = /^UGC:([A-Z]{2})C(\d{3})$/;
const NUMBERED_SETS = ['SAME', 'FIPS6'];
const DIGITS = Array.from({ length: 10 }, (_, digit) => digit);

const STATES = `
  AL01 AK02 AZ04 AR05 CA06 CO08 CT09 DE10 DC11 FL12 GA13 HI15 ID16 IL17 IN18 IA19 KS20 KY21 LA22 ME23 MD24 MA25 MI26
  MN27 MS28 MO29 MT30 NE31 NV32 NH33 NJ34 NM35 NY36 NC37 ND38 OH39 OK40 OR41 PA42 RI44 SC45 SD46 TN47 TX48 UT49 VT50
  VA51 WA53 WV54 WI55 WY56 AS60 GU66 MP69 PR72 VI78`
  .trim()
  .split(/\s+/)
  .map((state) => ({ letters: state.slice(0, 2), number: state.slice(2) }));
const STATE_NUMBERS = new Map(STATES.map(({ letters, number }) => [letters, number]));
const STATE_LETTERS = new Map(STATES.map(({ letters, number }) => [number, letters]));

/** The built-in counties are those of 2017. These had another number then, or lay in a county of that time. */
const RENUMBERED: Partial<Record<string, string>> = { '02270': '02158', '46113': '46102' };
const PART_OF: Partial<Record<string, string>> = { '02063': '02261', '02066': '02261', '51515': '51019' };
/** Connecticut's planning regions of 2022 cut across its counties. */
const PLANNING_REGION = /^091[1-9]0$/;

interface County {
  /** 0 for all of the county. */
  part: string;
  /** 00 for all states. */
  state: string;
  /** 000 for all of the state. */
  county: string;
}

function countyOf(key: CodeKey): County | undefined {
  const numbered = NUMBERED.exec(key);
  if (numbered) return { part: numbered[1], state: numbered[2], county: numbered[3] };
  const lettered = LETTERED.exec(key);
  const state = lettered && STATE_NUMBERS.get(lettered[1]);
  return lettered && state ? { part: '0', state, county: lettered[2] } : undefined;
}

/** The two letters of a state, given by its two digits. */
export function stateLetters(number: string): string | undefined {
  return STATE_LETTERS.get(number);
}

/** One key for a county, whether it is named by SAME, FIPS6 or UGC. Any other key stays as it is. */
export function comparableKey(key: CodeKey): CodeKey {
  const found = countyOf(key);
  if (!found) return key;
  const { part, state, county } = found;
  if (county === '000') return state === '00' ? NATION : `${NATION}.${state}`;
  return `${NATION}.${state}.${county}${part === '0' ? '' : `.${part}`}`;
}

/** The keys that `comparableKey` may make equal to this one, or put around or inside it. Some are given by prefixes. */
export function relativesOf(key: CodeKey): { keys: CodeKey[]; prefixes: string[] } {
  const found = countyOf(key);
  if (!found) return { keys: [], prefixes: [] };
  const { state, county } = found;
  if (state === '00') return { keys: [], prefixes: [...NUMBERED_SETS, 'UGC'].map((set) => `${set}:`) };
  const spellings = (code: string): string[] => [
    ...NUMBERED_SETS.flatMap((set) => DIGITS.map((part) => `${set}:${part}${state}${code}`)),
    ...(STATE_LETTERS.has(state) ? [`UGC:${stateLetters(state)}C${code}`] : []),
  ];
  const around = [...spellings('000'), ...NUMBERED_SETS.map((set) => `${set}:000000`)];
  return county === '000'
    ? { keys: around, prefixes: spellings('') }
    : { keys: [...around, ...spellings(county)], prefixes: [] };
}

export interface StandIn {
  key: CodeKey;
  /** It is a larger place, whose name would mislead. */
  isWider: boolean;
}

/** The codes whose shapes may serve for this one if it has none, the best first. */
export function standInsFor(key: CodeKey): StandIn[] {
  const found = countyOf(key);
  if (!found) return [];
  const id = found.state + found.county;
  const wider = PLANNING_REGION.test(id) ? `${found.state}000` : PART_OF[id];
  return [
    { key: `${COUNTY_TYPE}:${found.part}${id}`, isWider: false },
    { key: `${COUNTY_TYPE}:0${id}`, isWider: false },
    { key: `${COUNTY_TYPE}:0${wider ?? RENUMBERED[id] ?? id}`, isWider: wider !== undefined },
  ];
}
