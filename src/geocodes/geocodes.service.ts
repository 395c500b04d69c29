import { Injectable, OnModuleInit } from '@nestjs/common';
import { flatSetOf, HIERARCHY_TYPES, requireKey, RESERVED_TYPES } from '../matching/codes';
import { Database } from '../platform/database/database';
import { Session } from '../platform/database/session';
import { invalid, notFound, Problem } from '../platform/errors/problem';
import { shortened } from '../platform/input/standard-fields';
import { batched } from '../platform/text/batched';
import { SpooledText } from '../platform/text/spooled-text';
import { builtInCountries } from './countries';
import { FeatureReader } from './feature-reader';
import { CodeSetImportView, CodeSetQuery, GeocodeTypeView } from './geocode.dto';
import { COUNTRY_TYPE, GeocodesRepository } from './geocodes.repository';

const STAGED_BYTES_AT_A_TIME = 1_000_000;

function readType(given: string): string {
  const type = given.toUpperCase();
  if (/^[A-Z][\w:./?=#-]{0,199}$/.test(type) && !RESERVED_TYPES.includes(type)) return type;
  throw invalid(
    'type',
    'must be a letter and then up to 199 letters, digits or any of _ - : . / ? = #; for HASC, say HASC1 or HASC2',
  );
}

@Injectable()
export class GeocodesService implements OnModuleInit {
  constructor(
    private readonly database: Database,
    private readonly repository: GeocodesRepository,
  ) {}

  async onModuleInit(): Promise<void> {
    if (await this.repository.hasShapes(COUNTRY_TYPE)) return;
    const shapes = [...builtInCountries()].map(([value, geometry]) => ({
      key: requireKey({ type: COUNTRY_TYPE, value }, 'country'),
      name: null,
      geometry,
    }));
    await this.database.transaction(async (transaction) => {
      await this.repository.beginImport(transaction, COUNTRY_TYPE);
      await this.repository.stage(transaction, shapes);
      await this.repository.storeStaged(transaction, COUNTRY_TYPE);
    });
  }

  async describeTypes(): Promise<GeocodeTypeView[]> {
    const shaped = await this.repository.typesWithShapes();
    const views: GeocodeTypeView[] = [];
    for (const { type, description, reference } of await this.repository.sets()) {
      const hasShapes = shaped.includes(type === 'ISO3' ? COUNTRY_TYPE : type);
      views.push({
        type,
        description: description ?? undefined,
        reference: reference ?? undefined,
        hasShapes,
        usableInAlerts: hasShapes || (await this.isSubscribedTo(type)),
      });
    }
    return views;
  }

  private isSubscribedTo(type: string): Promise<boolean> {
    return HIERARCHY_TYPES.includes(type)
      ? this.repository.isAnyRegionSubscribedTo()
      : this.repository.isSubscribedTo(flatSetOf(type));
  }

  async types(session?: Session): Promise<string[]> {
    return (await this.repository.sets(session)).map(({ type }) => type);
  }

  /** Replaces a code set, all or nothing. Countries are only overwritten, so the built-in ones stay. */
  import(givenType: string, query: CodeSetQuery, file: SpooledText): Promise<CodeSetImportView> {
    const type = readType(givenType);
    const isCountries = ['ISO2', 'ISO3'].includes(type);
    const storedType = isCountries ? COUNTRY_TYPE : type;
    const reader = new FeatureReader(type, query);
    return this.database.streaming(async (transaction) => {
      await this.repository.beginImport(transaction, storedType);
      const batches = batched(
        reader.read(file.chunks()),
        STAGED_BYTES_AT_A_TIME,
        (shape) => JSON.stringify(shape).length,
      );
      for await (const shapes of batches) await this.repository.stage(transaction, shapes);

      await this.repository.saveSet(transaction, type, query.description);
      const orphaned = isCountries ? 0 : await this.repository.dropUnstaged(transaction, type);
      const codes = await this.repository.storeStaged(transaction, storedType);
      const lost =
        orphaned > 0
          ? [`${orphaned} codes that people subscribe to are not in this file, and lost their shape`]
          : [];
      return { type, codes, skipped: reader.skipped, warnings: shortened([...lost, ...reader.warnings]) };
    });
  }

  async delete(givenType: string): Promise<void> {
    const type = readType(givenType);
    if (HIERARCHY_TYPES.includes(type))
      throw new Problem('in-use', `${type} is built in, and cannot be deleted.`);
    if (await this.isSubscribedTo(type)) throw new Problem('in-use', `People subscribe by ${type} codes.`);
    if (!(await this.repository.deleteSet(type))) throw notFound('code set');
  }
}
