import { Injectable } from '@nestjs/common';
import { CodeSetImport } from '../../geocodes/code-set-import';
import { readAliases } from '../../geocodes/read-aliases';
import { ShapeDownloadsRepository } from '../../geocodes/shape-downloads.repository';
import { ShapeStore } from '../../geocodes/shape-store';
import { isWithinPrefixes } from '../../matching/codes';
import { Database } from '../../platform/database/database';
import { LIMITS } from '../../platform/limits';
import { Slots } from '../../platform/queue/slots';
import { isJsonObject } from '../../platform/text/json';
import { SpooledFile } from '../../platform/text/spooled-file';
import { BadStatus, downloadIdOf, reasonOf, ShapeFetcher, urlBelow } from './shape-fetcher';
import type { CodeSetSpec, FileSpec, SupplyOptions, SupplyReport } from './shape-spec';

const DOWNLOAD_LIMITS = { bytes: LIMITS.shapeDownloadBytes, seconds: LIMITS.shapeDownloadSeconds };
const LEASE_MS = 3 * LIMITS.shapeDownloadSeconds * 1000;
const KEPT_MS = 7 * 86_400_000;

interface Download {
  what: string;
  file: FileSpec;
  /** Resolves to the number of shapes stored. */
  take(file: SpooledFile): Promise<number>;
}

/** Downloads a whole code set and its aliases, and looks for a newer edition once a week. */
@Injectable()
export class CodeSetSupply {
  /** A file is in memory while it arrives. */
  private readonly slots = new Slots(1);

  constructor(
    private readonly database: Database,
    private readonly downloads: ShapeDownloadsRepository,
    private readonly imports: CodeSetImport,
    private readonly store: ShapeStore,
    private readonly fetcher: ShapeFetcher,
  ) {}

  async prepare(spec: CodeSetSpec, options: SupplyOptions): Promise<SupplyReport> {
    const report: SupplyReport = { stored: 0, pending: 0, failures: [] };
    for (const download of this.downloadsOf(spec, options.signal)) {
      const { what, file } = download;
      const id = downloadIdOf(what, spec.type, spec.prefixes, file.url ?? [file.pattern, spec.listing]);
      const before = (await this.downloads.statesOf([id])).get(id);
      if (!before || before.isDue)
        report.stored += await this.slots.run(() => this.attempt(id, download, spec, options));
      const state = (await this.downloads.statesOf([id])).get(id);
      if (state?.isRunning) report.pending++;
      else if (state?.error) report.failures.push(state.error);
    }
    return report;
  }

  private downloadsOf(spec: CodeSetSpec, signal: AbortSignal): Download[] {
    const { type, prefixes, shapes, aliases } = spec;
    const takeAliases = async (file: SpooledFile): Promise<number> => {
      const wanted = (await readAliases(file, type)).filter(({ target }) =>
        isWithinPrefixes(target, prefixes),
      );
      await this.database.transaction((transaction) =>
        this.store.replaceAliases(transaction, { type, prefixes, origin: 'download' }, wanted),
      );
      return 0;
    };
    return [
      { what: 'shapes', file: shapes, take: (file) => this.imports.addDownloaded(spec, file, signal) },
      ...(aliases ? [{ what: 'aliases', file: aliases, take: takeAliases }] : []),
    ];
  }

  private async attempt(
    id: string,
    download: Download,
    spec: CodeSetSpec,
    options: SupplyOptions,
  ): Promise<number> {
    options.signal.throwIfAborted();
    const claim = await this.downloads.claim(id, spec.type, LEASE_MS);
    if (!claim) return 0;
    try {
      const { url, edition } = await this.locate(download.file, spec, options);
      const isKept = edition !== undefined && edition === claim.edition;
      const stored = isKept
        ? 0
        : await SpooledFile.using(this.contentOf(url, options), undefined, (file) => download.take(file));
      await this.downloads.succeed(this.database, [id], KEPT_MS, edition);
      return stored;
    } catch (error) {
      if (options.signal.aborted) {
        await this.downloads.release(id);
        throw error;
      }
      const failure = `Cannot get the ${download.what} of ${spec.type}: ${reasonOf(error)}`;
      await this.downloads.fail(id, failure, error instanceof BadStatus ? error.retryAfterMs : undefined);
      return 0;
    }
  }

  private async *contentOf(url: string, options: SupplyOptions): AsyncGenerator<Buffer> {
    yield await this.fetcher.bytes(url, DOWNLOAD_LIMITS, options);
  }

  private async locate(
    { url, pattern }: FileSpec,
    { listing }: CodeSetSpec,
    options: SupplyOptions,
  ): Promise<{ url: string; edition?: string }> {
    if (url) return { url };
    if (!listing || !pattern) throw new Error('It has neither a URL nor a listing.');
    const entries = await this.fetcher.json(listing.url, options);
    const fits = new RegExp(pattern);
    const edition = (Array.isArray(entries) ? (entries as unknown[]) : [])
      .flatMap((entry) => (isJsonObject(entry) && typeof entry.name === 'string' ? [entry.name] : []))
      .filter((name) => fits.test(name))
      .sort()
      .at(-1);
    if (!edition) throw new Error(`The listing has no file whose name fits ${pattern}.`);
    return { url: urlBelow(listing.filesUrl, edition), edition };
  }
}
