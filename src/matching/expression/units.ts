import type { Descriptor } from '../parameters';
import { foldText } from '../spelling';

const ENDS_UNIT = /^(?![\p{L}\p{N}/])/u;
const ANY_UNIT = /^(?!(and|or|in|not)\b)[\p{L}%％°˚℃℉][\p{L}\p{N}%°/]*/iu;

export function unitSpellings({ unit }: Descriptor): string[] {
  if (!unit) return [];
  return ['degrees', '°'].includes(unit) ? ['degrees', '°'] : [unit];
}

/** A Spanish keyboard has º where others have °, and a Czech one has a ring. */
function foldUnit(unit: string): string {
  return foldText(unit.replace(/[º˚]/g, '°')).replaceAll(' ', '');
}

export function isUnitOf(descriptor: Descriptor, written: string): boolean {
  // As with mW and MW, where the case is all that tells milli from mega.
  const swapsPrefix = (unit: string): boolean =>
    /^m\p{L}/iu.test(unit) && unit !== written && unit.slice(1) === written.slice(1);
  return unitSpellings(descriptor).some((unit) => foldUnit(unit) === foldUnit(written) && !swapsPrefix(unit));
}

/** Finds where the unit after a number ends. A topic's own may hold spaces or signs. */
export class UnitReader {
  private folded?: string[];

  constructor(private readonly units: readonly string[]) {}

  /** The topic's unit with which `rest` begins, as it is written there. */
  own(rest: string): string | undefined {
    const exact = this.units.filter((unit) => rest.startsWith(unit));
    return [...exact, ...this.looselyWritten(rest)]
      .filter((unit) => ENDS_UNIT.test(rest.slice(unit.length)))
      .sort((a, b) => b.length - a.length)
      .at(0);
  }

  /** A word that could be some other unit, to be refused by name. */
  other(rest: string): string | undefined {
    return ANY_UNIT.exec(rest)?.[0];
  }

  private *looselyWritten(rest: string): Generator<string> {
    if (!ANY_UNIT.test(rest)) return;
    this.folded ??= this.units.map(foldUnit);
    for (const { index } of rest.matchAll(/\S/g)) {
      const written = rest.slice(0, index + 1);
      const key = foldUnit(written);
      if (!this.folded.some((unit) => unit.startsWith(key))) return;
      if (this.folded.includes(key)) yield written;
    }
  }
}
