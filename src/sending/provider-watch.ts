import { Logger } from '@nestjs/common';
import type { ProviderReport, StoredReport } from '../delivery/provider-report';
import { LIVE_MS, type ProviderReportsRepository } from '../delivery/provider-reports.repository';
import type { Provider } from './provider';

/** Writes down what this worker has learnt of the providers, and tells them what the other workers have. */
export class ProviderWatch {
  private readonly logger = new Logger('Providers');
  private readonly written = new Map<Provider, { report: ProviderReport; at: number }>();
  /** The time of each worker's latest setback that was passed on. */
  private heard = new Map<string, number | undefined>();

  constructor(
    private readonly providers: Provider[],
    private readonly reports: ProviderReportsRepository,
  ) {}

  async exchange(): Promise<void> {
    const others = await this.reports.read({ onlyLive: true });
    const heard = new Map<string, number | undefined>();
    for (const report of others.filter(({ processId }) => processId !== this.reports.processId)) {
      const key = `${report.processId} ${report.channel} ${report.provider}`;
      this.learn(report, this.heard.get(key) !== report.setback?.at);
      heard.set(key, report.setback?.at);
    }
    this.heard = heard;
    await this.write();
  }

  /** What a worker knew must not outlive it: the next may have other settings. */
  async signOff(): Promise<void> {
    const reports = [...this.written.keys()].map((one): ProviderReport => {
      const { channel, provider, messageBytes, lastError } = one.report();
      return { channel, provider, state: 'ok', messageBytes, lastError };
    });
    if (reports.length > 0) await this.reports.write(reports);
  }

  private learn(report: StoredReport, isNewSetback: boolean): void {
    const { setback, recoveredAt, state, clockShiftMs } = report;
    const own = this.providers.find(
      ({ channel }) => channel.type === report.channel && channel.provider === report.provider,
    );
    if (!own) return;
    const { circuit, gate } = own.whole;
    if (setback && isNewSetback && state !== 'ok') {
      const times = { at: setback.at + clockShiftMs, notBefore: setback.notBefore + clockShiftMs };
      circuit.learnOfSetback({ ...setback, ...times }, performance.now());
    }
    if (recoveredAt !== undefined && state !== 'paused') circuit.learnOfRecovery(recoveredAt + clockShiftMs);
    gate.admit();
  }

  private async write(): Promise<void> {
    const at = performance.now();
    const due = this.providers
      .map((provider) => ({ provider, report: provider.report(), last: this.written.get(provider) }))
      .filter(({ report, last }) =>
        last
          ? at - last.at > LIVE_MS / 3 || JSON.stringify(report) !== JSON.stringify(last.report)
          : // A provider that has had no trouble and shown no limit costs no writes.
            ((report.state !== 'ok' || report.lastError) ?? report.messageBytes ?? report.connections),
      );
    if (due.length === 0) return;
    await this.reports.write(due.map(({ report }) => report));
    for (const { provider, report, last } of due) {
      this.written.set(provider, { report, at });
      if (report.state !== (last?.report.state ?? 'ok')) this.logChange(report);
    }
  }

  private logChange({ channel, provider, state, lastError }: ProviderReport): void {
    if (state === 'ok') this.logger.log({ channel, provider }, 'The provider works at full pace again');
    else
      this.logger[state === 'paused' ? 'error' : 'warn'](
        { channel, provider, reason: lastError?.reason },
        `The provider is ${state}`,
      );
  }
}
