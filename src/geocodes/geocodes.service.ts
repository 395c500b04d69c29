import { Injectable, OnModuleInit } from '@nestjs/common';
import { flatSetOf, HIERARCHY_TYPES, requireKey } from '../matching/codes';
import { Shape } from '../matching/geometry/shape';
import { Database } from '../platform/database/database';
import { Session } from '../platform/database/session';
import { notFound, Problem } from '../platform/errors/problem';
import { readType } from './code-set-name';
import { builtInCountries } from './countries';
import { GeocodeTypeView } from './geocode.dto';
import { COUNTRY_TYPE, GeocodesRepository } from './geocodes.repository';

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
      json: JSON.stringify(geometry),
      box: new Shape(geometry).box,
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

  async delete(givenType: string): Promise<void> {
    const type = readType(givenType);
    if (HIERARCHY_TYPES.includes(type))
      throw new Problem('in-use', `${type} is built in, and cannot be deleted.`);
    if (await this.isSubscribedTo(type)) throw new Problem('in-use', `People subscribe by ${type} codes.`);
    if (!(await this.repository.deleteSet(type))) throw notFound('code set');
  }
}
