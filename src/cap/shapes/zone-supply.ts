import { Injectable } from '@nestjs/common';
import { systemOfMember } from '../../boundaries/crs/named-system';
import { isEmpty, withoutEmptyParts } from '../../boundaries/geometry/empty-parts';
import { CodeShape, GeocodesRepository } from '../../geocodes/geocodes.repository';
import { ShapeDownloadsRepository } from '../../geocodes/shape-downloads.repository';
import { ShapeStore } from '../../geocodes/shape-store';
import type { CodeKey } from '../../matching/codes';
import { GeometryReader } from '../../matching/geometry/read-geometry';
import { Shape } from '../../matching/geometry/shape';
import { Database } from '../../platform/database/database';
import { LIMITS } from '../../platform/limits';
import { Slots } from '../../platform/queue/slots';
import { isJsonObject } from '../../platform/text/json';
import type { CapAlert } from '../document/cap-alert';
import { placingCodesOf, usableKeyOf } from '../intake/area-codes';
import { asLine } from '../intake/wording';
import { BadStatus, downloadIdOf, reasonOf, ShapeFetcher, urlBelow } from './shape-fetcher';
import type { SupplyOptions, SupplyReport, ZoneSpec } from './shape-spec';

const FETCHED_AT_A_TIME = 4;
const STORED_AT_A_TIME = 24;
/** Warnings wait for this, so the rest is left for the next call. Meanwhile coarser shapes stand in. */
const PATIENCE_MS = 10_000;
const LEASE_MS = 300_000;
const KEPT_MS = 30 * 86_400_000;

interface Zone {
  id: string;
  key: CodeKey;
  type: string;
  code: string;
  url: string;
}

/** One call's work. */
interface Run extends SupplyOptions {
  report: SupplyReport;
  /** Ends the call's patience. */
  overdue: AbortSignal;
  /** The server is down or wants a rest, so no further zone is asked for. */
  isHalted: boolean;
}

function zonesIn(alerts: readonly CapAlert[], { url, kinds }: ZoneSpec): Zone[] {
  const patterns = kinds.map((kind) => ({ ...kind, fits: new RegExp(kind.pattern) }));
  const zones = new Map<CodeKey, Zone>();
  for (const geocode of alerts.flatMap(({ infos }) => infos).flatMap(placingCodesOf)) {
    const [key, code] = [usableKeyOf(geocode), geocode.value.toUpperCase()];
    if (!key || zones.has(key) || zones.size === LIMITS.notificationAreas) continue;
    const kind = patterns.find(({ type, fits }) => type === geocode.type && fits.test(code));
    if (!kind) continue;
    const zoneUrl = urlBelow(url, kind.path, code);
    zones.set(key, { id: downloadIdOf(key, zoneUrl), key, type: kind.type, code, url: zoneUrl });
  }
  return [...zones.values()];
}

function shapeIn(feature: unknown, key: CodeKey): CodeShape {
  if (!isJsonObject(feature) || feature.type !== 'Feature') throw new Error('It is not a GeoJSON Feature.');
  if (isEmpty(feature.geometry)) throw new Error('It has no geometry.');
  const geometry = new GeometryReader(systemOfMember).read(withoutEmptyParts(feature.geometry), 'geometry');
  const name = isJsonObject(feature.properties) ? feature.properties.name : undefined;
  return {
    key,
    name: (typeof name === 'string' && asLine(name.replaceAll('\0', '').toWellFormed())) || null,
    json: JSON.stringify(geometry),
    box: new Shape(geometry).box,
  };
}

/** Fetches the zones that alerts name, a few at a time. */
@Injectable()
export class ZoneSupply {
  constructor(
    private readonly database: Database,
    private readonly geocodes: GeocodesRepository,
    private readonly downloads: ShapeDownloadsRepository,
    private readonly store: ShapeStore,
    private readonly fetcher: ShapeFetcher,
  ) {}

  async fetchMissing(
    spec: ZoneSpec,
    alerts: readonly CapAlert[],
    options: SupplyOptions,
  ): Promise<SupplyReport> {
    const report: SupplyReport = { stored: 0, pending: 0, failures: [] };
    const due = await this.dueAmong(zonesIn(alerts, spec), report);
    const run = { ...options, report, overdue: AbortSignal.timeout(PATIENCE_MS), isHalted: false };
    const slots = new Slots(FETCHED_AT_A_TIME);
    for (let start = 0; start < due.length; start += STORED_AT_A_TIME) {
      const zones = due.slice(start, start + STORED_AT_A_TIME);
      const shapes = await Promise.all(zones.map((zone) => slots.run(() => this.fetch(zone, run))));
      const fetched = zones.flatMap((zone, index) => (shapes[index] ? [{ zone, shape: shapes[index] }] : []));
      report.stored += await this.keep(fetched);
    }
    options.signal.throwIfAborted();
    return report;
  }

  /** Those without a shape come before those that only want refreshing. */
  private async dueAmong(named: Zone[], report: SupplyReport): Promise<Zone[]> {
    const origins = await this.geocodes.originsOf(named.map(({ key }) => key));
    const zones = named.filter(({ key }) => origins.get(key) !== 'import');
    const states = await this.downloads.statesOf(zones.map(({ id }) => id));
    const due: Zone[] = [];
    for (const zone of zones) {
      const state = states.get(zone.id);
      if (!state || state.isDue) due.push(zone);
      else if (state.isRunning) report.pending++;
      else if (state.error) report.failures.push(state.error);
    }
    return due.sort((a, b) => Number(origins.has(a.key)) - Number(origins.has(b.key)));
  }

  private async fetch({ id, key, type, code, url }: Zone, run: Run): Promise<CodeShape | undefined> {
    const { signal, headers, report } = run;
    const isOver = run.isHalted || run.overdue.aborted || run.signal.aborted;
    if (isOver || !(await this.downloads.claim(id, type, LEASE_MS))) {
      report.pending++;
      return undefined;
    }
    let isAnswered = false;
    try {
      const feature = await this.fetcher.json(url, { signal, headers });
      isAnswered = true;
      return shapeIn(feature, key);
    } catch (error) {
      if (signal.aborted) {
        await this.downloads.release(id);
        return undefined;
      }
      const refusal = error instanceof BadStatus ? error : undefined;
      if (!isAnswered && refusal?.status !== 404) run.isHalted = true;
      const failure = `Cannot get the shape of ${type} ${code}: ${reasonOf(error)}`;
      await this.downloads.fail(id, failure, refusal?.retryAfterMs);
      report.failures.push(failure);
      return undefined;
    }
  }

  private async keep(fetched: { zone: Zone; shape: CodeShape }[]): Promise<number> {
    let stored = 0;
    for (const type of new Set(fetched.map(({ zone }) => zone.type))) {
      const ofType = fetched.filter(({ zone }) => zone.type === type);
      const [ids, shapes] = [ofType.map(({ zone }) => zone.id), ofType.map(({ shape }) => shape)];
      stored += await this.database.transaction(async (transaction) => {
        const codes = await this.store.add(transaction, type, 'download', shapes);
        await this.downloads.succeed(transaction, ids, KEPT_MS);
        return codes;
      });
    }
    return stored;
  }
}
