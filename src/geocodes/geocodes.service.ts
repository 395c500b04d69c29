import { Injectable, OnModuleInit } from '@nestjs/common';
import { flatSetOf, HIERARCHY_TYPES, requireKey } from '../matching/codes';
import { Shape } from '../matching/geometry/shape';
import { COUNTY_TYPE } from '../matching/us-counties';
import { Database } from '../platform/database/database';
import { Session } from '../platform/database/session';
import { notFound, Problem } from '../platform/errors/problem';
import { readType } from './code-set-name';
import { builtInCountries } from './countries';
import { GeocodeTypeView } from './geocode.dto';
import { COUNTRY_TYPE, GeocodesRepository } from './geocodes.repository';
import { ShapeStore } from './shape-store';

@Injectable()
export class GeocodesService implements OnModuleInit {
  constructor(
    private readonly database: Database,
    private readonly repository: GeocodesRepository,
    private readonly store: ShapeStore,
  ) {}

  async onModuleInit(): Promise<void> {
    if (!(await this.repository.hasShapes(COUNTRY_TYPE))) await this.addCountries();
    if (!(await this.repository.hasShapes(COUNTY_TYPE, 'built-in')))
      await this.database.transaction((transaction) => this.store.addCounties(transaction));
  }

  private async addCountries(): Promise<void> {
    const shapes = [...builtInCountries()].map(([value, geometry]) => ({
      key: requireKey({ type: COUNTRY_TYPE, value }, 'country'),
      name: null,
      json: JSON.stringify(geometry),
      box: new Shape(geometry).box,
    }));
    await this.database.transaction((transaction) =>
      this.store.add(transaction, COUNTRY_TYPE, 'built-in', shapes),
    );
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
    const isOnlyBuiltIn = type === COUNTY_TYPE && !(await this.repository.hasShapes(type, 'import'));
    if (HIERARCHY_TYPES.includes(type) || isOnlyBuiltIn)
      throw new Problem('in-use', `${type} is built in, and cannot be deleted.`);
    if (await this.isSubscribedTo(type)) throw new Problem('in-use', `People subscribe by ${type} codes.`);
    await this.database.transaction(async (transaction) => {
      if (!(await this.store.deleteSet(transaction, type))) throw notFound('code set');
    });
  }
}
