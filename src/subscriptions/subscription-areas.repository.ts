import { Injectable } from '@nestjs/common';
import { keyOf } from '../matching/codes';
import { boxLiteral } from '../matching/geometry/box';
import { Edges } from '../matching/geometry/edges';
import { Area } from '../matching/places';
import { Database } from '../platform/database/database';
import { Transaction } from '../platform/database/session';
import { pageBytesOf } from '../platform/http/large-answers';
import { grouped } from '../platform/text/grouped';
import { SubscriptionAreaEntity } from './subscription.entity';

export interface AreasOfSubscription {
  id: string;
  topicId: string;
  areas: Area[];
}

type AreaRow = Pick<
  SubscriptionAreaEntity,
  'subscriptionId' | 'name' | 'codeType' | 'codeValue' | 'geometry'
>;

const COLUMNS = 'subscription_id, position, topic_id, box, code_key, code_type, code_value, name, geometry';

function areaOf({ name, codeType, codeValue, geometry }: AreaRow): Area {
  return {
    name: name ?? undefined,
    geocode: codeType && codeValue ? { type: codeType, value: codeValue } : undefined,
    geometry: geometry ?? undefined,
  };
}

@Injectable()
export class SubscriptionAreasRepository {
  constructor(private readonly database: Database) {}

  async of(subscriptionIds: string[]): Promise<Map<string, Area[]>> {
    const rows = await this.database.rows<AreaRow>(
      `SELECT subscription_id AS "subscriptionId", name, code_type AS "codeType", code_value AS "codeValue", geometry
       FROM subscription_area WHERE subscription_id = ANY($1) ORDER BY subscription_id, position`,
      [subscriptionIds],
    );
    return grouped(rows, ({ subscriptionId }) => subscriptionId, areaOf);
  }

  async replace(transaction: Transaction, subscriptions: AreasOfSubscription[]): Promise<void> {
    if (subscriptions.length === 0) return;
    await transaction.execute('DELETE FROM subscription_area WHERE subscription_id = ANY($1)', [
      subscriptions.map(({ id }) => id),
    ]);
    await this.insert(transaction, subscriptions);
  }

  async insert(transaction: Transaction, subscriptions: AreasOfSubscription[]): Promise<void> {
    const rows = subscriptions.flatMap(({ id, topicId, areas }) =>
      areas.map(({ name, geocode, geometry }, position) => ({
        subscription_id: id,
        position,
        topic_id: topicId,
        box: geometry && boxLiteral(new Edges(geometry).box),
        code_key: geocode && keyOf(geocode),
        code_type: geocode?.type,
        code_value: geocode?.value,
        name,
        geometry,
      })),
    );
    if (rows.length === 0) return;
    await transaction.execute(
      `INSERT INTO subscription_area (${COLUMNS}, bytes)
       SELECT ${COLUMNS}, ${pageBytesOf('geometry')} FROM json_populate_recordset(NULL::subscription_area, $1)`,
      [JSON.stringify(rows)],
    );
  }
}
