import { Injectable } from '@nestjs/common';
import type { CapAlert } from '../document/cap-alert';
import { CodeSetSupply } from './code-set-supply';
import type { ShapeSpec, SupplyOptions, SupplyReport } from './shape-spec';
import { ZoneSupply } from './zone-supply';

function nothing(): SupplyReport {
  return { stored: 0, pending: 0, failures: [] };
}

/**
 * Downloads and keeps the shapes of an agency's codes. Both calls are cheap while nothing is due, so make them at
 * every poll. A failed download is reported, and they reject only if `signal` aborts or the database fails.
 */
@Injectable()
export class ShapeSupply {
  constructor(
    private readonly codeSets: CodeSetSupply,
    private readonly zones: ZoneSupply,
  ) {}

  /** Gets the whole code set of `spec`, if it has one. That can take minutes. */
  async prepare({ codeSet }: ShapeSpec, options: SupplyOptions): Promise<SupplyReport> {
    return codeSet ? this.codeSets.prepare(codeSet, options) : nothing();
  }

  /** Gets the zones that the alerts name and do not draw. It begins no download after ten seconds. */
  async fetchMissing(
    { zones }: ShapeSpec,
    alerts: readonly CapAlert[],
    options: SupplyOptions,
  ): Promise<SupplyReport> {
    return zones ? this.zones.fetchMissing(zones, alerts, options) : nothing();
  }
}
