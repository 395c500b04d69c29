import { Injectable } from '@nestjs/common';
import type { Boundary, FileSummary } from '../boundaries/boundary';
import { joinedBy, readCodeFormat } from '../boundaries/code-format';
import { readBoundaries } from '../boundaries/read-boundaries';
import { isWithinPrefixes, keyOf } from '../matching/codes';
import { Database } from '../platform/database/database';
import type { Transaction } from '../platform/database/session';
import { invalid, quote } from '../platform/errors/problem';
import { shortened } from '../platform/input/standard-fields';
import { LIMITS } from '../platform/limits';
import { Slots } from '../platform/queue/slots';
import type { SpooledFile } from '../platform/text/spooled-file';
import { readType } from './code-set-name';
import { FileFindings } from './file-findings';
import { BoundaryFileQuery, CodeSetImportView, CodeSetQuery, FileColumnsView } from './geocode.dto';
import { CodeShape, COUNTRY_TYPE, GeocodesRepository, ScatteredCode } from './geocodes.repository';
import { ShapeStore } from './shape-store';

const SCATTERED_CODES_SHOWN = 5;

function shapeOf(type: string, boundary: Boundary, findings: FileFindings): CodeShape[] {
  const { code, name = null } = boundary;
  const key = code && code.length <= LIMITS.nameLength && keyOf({ type, value: code });
  if (!key) {
    findings.skip(boundary, code ? `${quote(code)} is not a usable ${type} code` : 'it has no code');
    return [];
  }
  const outline = findings.outlineOf(boundary);
  return outline ? [{ key, name, json: outline.json, box: outline.box }] : [];
}

function scatteredWarning(codes: ScatteredCode[]): string[] {
  if (codes.length === 0) return [];
  const examples = codes.map(
    ({ key, features, kilometres }) =>
      `${quote(key.slice(key.indexOf(':') + 1))} (${features} features over ${kilometres} km)`,
  );
  const more = codes[0].total - codes.length;
  return [
    `Features that lie far apart were joined under one code: ${examples.join(', ')}${more > 0 ? ` and ${more} more` : ''}; ` +
      'if they are different places, give codeProperty once for each property that makes up the code',
  ];
}

@Injectable()
export class CodeSetImport {
  /** Each takes a thread, and may hold a whole GeoPackage. */
  private readonly slots = new Slots(1);

  constructor(
    private readonly database: Database,
    private readonly repository: GeocodesRepository,
    private readonly store: ShapeStore,
  ) {}

  /** Replaces a code set or adds to it, all or nothing. Countries are only overwritten, so the built-in ones stay. */
  run(givenType: string, query: CodeSetQuery, file: SpooledFile): Promise<CodeSetImportView> {
    const type = readType(givenType);
    return this.slots.run(() =>
      this.database.streaming((transaction) => this.replace(transaction, type, query, file)),
    );
  }

  async columnsOf({ crs, layer }: BoundaryFileQuery, file: SpooledFile): Promise<FileColumnsView> {
    const request = { crs, layer, mostUnpackedBytes: LIMITS.unpackedBytes };
    let features = 0;
    const { properties } = await this.slots.run(() =>
      readBoundaries(file, request, LIMITS.codeSetSeconds, ({ length }) => void (features += length)),
    );
    return { properties, features };
  }

  /** Adds the wanted codes of an agency's file. It drops no code, and leaves the operator's own as they are. */
  addDownloaded(
    { type, codeProperty, prefixes }: { type: string; codeProperty: string; prefixes?: string[] },
    file: SpooledFile,
    signal: AbortSignal,
  ): Promise<number> {
    const request = { codeFormat: joinedBy([codeProperty]), mostUnpackedBytes: LIMITS.unpackedBytes };
    const isWanted = ({ code }: Boundary): boolean => isWithinPrefixes(`:${code?.toUpperCase()}`, prefixes);
    const add = async (transaction: Transaction): Promise<number> => {
      const findings = new FileFindings();
      await this.repository.beginImport(transaction, type);
      await readBoundaries(file, request, LIMITS.shapeDownloadSeconds, (boundaries) => {
        signal.throwIfAborted();
        // One broken outline must not cost a country all of its shapes. Alerts for that code count as unplaced.
        const usable = boundaries.filter((boundary) => isWanted(boundary) && !boundary.faults);
        return this.repository.stage(
          transaction,
          usable.flatMap((boundary) => shapeOf(type, boundary, findings)),
        );
      });
      if (findings.taken > 0) return this.store.addStaged(transaction, type, 'download');
      throw new Error(`The file has no usable shape${prefixes ? ` for ${prefixes.join(', ')}` : ''}.`);
    };
    return this.slots.run(() => this.database.streaming(add));
  }

  private async replace(
    transaction: Transaction,
    type: string,
    query: CodeSetQuery,
    file: SpooledFile,
  ): Promise<CodeSetImportView> {
    const isCountries = ['ISO2', 'ISO3'].includes(type);
    const storedType = isCountries ? COUNTRY_TYPE : type;
    const findings = new FileFindings();
    await this.repository.beginImport(transaction, storedType);
    const summary = await this.stage(transaction, type, query, file, findings);
    // Before the new shapes are stored, or countries would be found to lie in themselves.
    const { countries, atSea } = await findings.locate(this.repository, transaction);
    const scattered = await this.repository.scatteredStaged(transaction, SCATTERED_CODES_SHOWN);

    await this.repository.saveSet(transaction, type, query.description);
    const { codes, orphaned } =
      isCountries || query.add
        ? { codes: await this.store.addStaged(transaction, storedType, 'import'), orphaned: 0 }
        : await this.store.replaceWithStaged(transaction, type);
    const lost =
      orphaned > 0
        ? [`${orphaned} codes that people subscribe to are not in this file, and lost their shape`]
        : [];
    const warnings = [
      ...lost,
      ...atSea,
      ...scatteredWarning(scattered),
      ...summary.warnings,
      ...findings.warnings,
    ];
    return { type, codes, skipped: findings.skipped, countries, warnings: shortened(warnings) };
  }

  private async stage(
    transaction: Transaction,
    type: string,
    query: CodeSetQuery,
    file: SpooledFile,
    findings: FileFindings,
  ): Promise<FileSummary> {
    const { crs, layer, nameProperty, codeProperty = [], codeFormat: format } = query;
    if (format && codeProperty.length > 0) throw invalid('codeFormat', 'cannot be given with codeProperty');
    const codeFormat = format ? readCodeFormat(format, 'codeFormat') : joinedBy(codeProperty);
    const request = { crs, layer, nameProperty, codeFormat, mostUnpackedBytes: LIMITS.unpackedBytes };
    const summary = await readBoundaries(file, request, LIMITS.codeSetSeconds, (boundaries) =>
      this.repository.stage(
        transaction,
        boundaries.flatMap((boundary) => shapeOf(type, boundary, findings)),
      ),
    );
    if (findings.taken > 0 || findings.skipped === 0) return summary;
    throw invalid(
      format ? 'codeFormat' : 'codeProperty',
      `gives no usable feature (${findings.warnings[0]}); the first one's properties are ${summary.properties.join(', ') || 'none'}`,
    );
  }
}
