import { setTimeout as delay } from 'node:timers/promises';
import { Injectable, Logger, OnModuleDestroy } from '@nestjs/common';
import { storableReason } from '../../delivery/reasons';
import { GeocodesRepository } from '../../geocodes/geocodes.repository';
import { messageOf } from '../../platform/errors/caught';
import { TimeSlice } from '../../platform/time/time-slice';
import type { CapAlert } from '../document/cap-alert';
import { AreaMapper, codeKeysOf } from '../intake/area-mapper';
import { CapIntake } from '../intake/cap-intake';
import type { ShapeSpec } from '../shapes/shape-spec';
import { ShapeSupply } from '../shapes/shape-supply';
import { keyOf } from './absence';
import { EntriesRepository } from './entries.repository';
import type { Feed } from './feed';
import { SourceHeaders } from './source-headers';
import { ClaimedSource, SourcesRepository } from './sources.repository';

/** How long warnings wait for shapes. Whoever a later shape places gets the warning then. */
const PATIENCE_MS = 3000;

/** Gets the shapes that a source's alerts need, beside its polls, and knows which alerts lack them. */
@Injectable()
export class SourceShapes implements OnModuleDestroy {
  private readonly logger = new Logger(SourceShapes.name);
  private readonly stopper = new AbortController();
  private readonly running = new Map<string, Promise<void>>();
  /** The sources whose alerts in force this process knows to need no download. */
  private readonly supplied = new Set<string>();

  constructor(
    private readonly sources: SourcesRepository,
    private readonly entries: EntriesRepository,
    private readonly headers: SourceHeaders,
    private readonly downloads: ShapeSupply,
    private readonly geocodes: GeocodesRepository,
    private readonly intake: CapIntake,
  ) {}

  async onModuleDestroy(): Promise<void> {
    this.stopper.abort();
    await Promise.all(this.running.values());
  }

  /** Resolves when the shapes are there, have failed, or have taken too long. The download then goes on. */
  async supply(source: ClaimedSource, feed: Feed, arriving: CapAlert[]): Promise<void> {
    const spec = feed.preset?.shapes?.(feed.urls, feed.region);
    if (!spec || this.running.has(source.id)) {
      if (arriving.length > 0) this.supplied.delete(source.id);
      return;
    }
    const warnings = arriving.filter(({ msgType }) => msgType !== 'Cancel');
    const work = this.download(source, feed, spec, warnings)
      .catch((error: unknown) => {
        if (!this.stopper.signal.aborted)
          this.logger.warn({ sourceId: source.id }, `Cannot get shapes: ${messageOf(error)}`);
      })
      .finally(() => this.running.delete(source.id));
    this.running.set(source.id, work);
    await Promise.race([work, delay(PATIENCE_MS, undefined, { ref: false })]);
  }

  /** An alert stops counting once it has ended, or its shapes have come. */
  async recountUnplaced({ id, producerId }: ClaimedSource): Promise<void> {
    const counted = await this.sources.unplacedOf(id);
    if (counted.length === 0) return;
    const inForce = new Set((await this.intake.inForceOf(id)).map(keyOf));
    const alerts = await this.entries.documentsOf(
      producerId,
      counted.filter((alert) => inForce.has(keyOf(alert))),
    );
    const shaped = await this.geocodes.boxesOf([
      ...new Set(alerts.flatMap(({ infos }) => codeKeysOf(infos))),
    ]);
    const unplaced = new Set<string>();
    const slice = new TimeSlice();
    for (const alert of alerts) {
      if (new AreaMapper(alert.infos, shaped, []).unplaced) unplaced.add(keyOf(alert));
      if (slice.isSpent) await slice.next();
    }
    const settled = counted.filter((alert) => !unplaced.has(keyOf(alert)));
    if (settled.length > 0) await this.sources.dropUnplaced(id, settled);
  }

  private async download(
    source: ClaimedSource,
    feed: Feed,
    spec: ShapeSpec,
    arriving: CapAlert[],
  ): Promise<void> {
    const { id, producerId } = source;
    const headersFor = this.headers.of(source, feed);
    const { signal } = this.stopper;
    // A download that failed or was put off is made up for from the alerts as they were stored.
    const isOwed = !this.supplied.has(id) || source.shapesError !== null;
    this.supplied.add(id);
    let isDone = false;
    try {
      const earlier =
        isOwed && spec.zones
          ? await this.entries.documentsOf(producerId, await this.intake.inForceOf(id))
          : [];
      const reports = [
        await this.downloads.prepare(spec, { signal, headers: headersFor() }),
        await this.downloads.fetchMissing(spec, [...arriving, ...earlier], {
          signal,
          headers: headersFor(spec.zones?.url),
        }),
      ];
      const failures = reports.flatMap((report) => report.failures);
      isDone = failures.length === 0 && reports.every(({ pending }) => pending === 0);
      const more = failures.length > 1 ? ` (and ${failures.length - 1} more)` : '';
      if (isDone || failures.length > 0)
        await this.sources.setShapesError(id, isDone ? null : storableReason(failures[0] + more));
      if (reports.some(({ stored }) => stored > 0)) await this.recountUnplaced(source);
    } finally {
      if (!isDone) this.supplied.delete(id);
    }
  }
}
