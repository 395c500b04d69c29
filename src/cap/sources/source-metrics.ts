import { Injectable } from '@nestjs/common';
import { Counter, Gauge, Registry } from 'prom-client';
import { nameOf } from './feed';
import { healthOf, HEALTHS } from './health';
import { SourceSettings } from './source.settings';
import { SourceRow, SourcesRepository } from './sources.repository';

const LABELS = ['source', 'id'];

const GAUGES: [name: string, help: string, value: (source: SourceRow) => number][] = [
  [
    'last_success_timestamp_seconds',
    'When it was last read; 0 if never.',
    ({ lastSuccessAt }) => (lastSuccessAt?.getTime() ?? 0) / 1000,
  ],
  ['failures', 'Polls that have failed in a row.', ({ failures }) => failures],
  [
    'failed_entries',
    'Entries that it lists and that cannot be read.',
    ({ entriesFailing }) => entriesFailing,
  ],
  ['unplaced_alerts', 'Alerts in force with an area that has no shape.', ({ unplaced }) => unplaced],
];

/** Each source's figures, from the database, and so the same from every process. */
@Injectable()
export class SourceMetrics {
  private reading?: Promise<SourceRow[]>;

  constructor(
    registry: Registry,
    private readonly sources: SourcesRepository,
    { alarmAfterMs }: SourceSettings,
  ) {
    const register = (
      Kind: typeof Gauge | typeof Counter,
      [name, help]: string[],
      valuesOf: (source: SourceRow) => [labels: object, value: number][],
      labelNames = LABELS,
    ): void => {
      const collect = async (): Promise<void> => {
        const rows = await this.read();
        metric.reset();
        for (const row of rows) {
          for (const [labels, value] of valuesOf(row))
            metric.inc({ source: nameOf(row), id: row.id, ...labels }, value);
        }
      };
      const metric = new Kind({
        name: `tocsin_source_${name}`,
        help,
        labelNames,
        registers: [registry],
        collect,
      });
    };
    for (const [name, help, valueOf] of GAUGES) register(Gauge, [name, help], (row) => [[{}, valueOf(row)]]);
    register(Counter, ['alerts_total', 'New alerts that it has brought.'], (row) => [[{}, row.alertsTaken]]);
    register(
      Gauge,
      ['health', '1 for the health that the source is in.'],
      (row) => HEALTHS.map((health) => [{ health }, Number(health === healthOf(row, alarmAfterMs))]),
      [...LABELS, 'health'],
    );
  }

  /** A scrape collects all metrics at once, and they share one query. */
  private read(): Promise<SourceRow[]> {
    return (this.reading ??= this.sources.all().finally(() => (this.reading = undefined)));
  }
}
