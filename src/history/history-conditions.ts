import { addressFilter } from '../delivery/addresses';
import { DEVICE_TYPES } from '../channel-types/devices';
import { STATES, STATUS_OF_STATE } from '../delivery/states';
import { Box, boxLiteral } from '../matching/geometry/box';
import { Conditions } from '../platform/database/conditions';
import { invalid, quote } from '../platform/errors/problem';
import { splitList } from '../platform/input/read-input';
import { DeliveryFilter, NotificationFilter } from './history.dto';

export interface NotificationSelection {
  id?: string;
  producerId?: string;
  filter?: NotificationFilter;
}

export interface DeliverySelection {
  id?: string;
  consumerId?: string;
  notificationId?: string;
  /** Only the addresses that this producer listed. Subscribers and devices are not a producer's to see. */
  listedBy?: string;
  /** Only what was sent on these topics. `*` is any topic. */
  onTopics?: string[];
  filter?: DeliveryFilter;
}

/** A push stores its devices as listed addresses, though no producer listed them. */
export const IS_LISTED = `d.listed AND d.channel <> ALL('{${DEVICE_TYPES.join()}}')`;

function readBbox(text: string): Box[] {
  const numbers = splitList(text).map((item) => (item ? Number(item) : NaN));
  const [west, south, east, north] = numbers;
  const isOnGlobe = Math.abs(west) <= 180 && Math.abs(east) <= 180 && south >= -90 && north <= 90;
  if (numbers.length !== 4 || !isOnGlobe || south > north) {
    throw invalid('bbox', `must be west,south,east,north in degrees, such as -1,39,0,40, not ${quote(text)}`);
  }
  if (west <= east) return [[west, south, east, north]];
  return [
    [west, south, 180, north],
    [-180, south, east, north],
  ];
}

function filtered(filter?: NotificationFilter): Conditions {
  return new Conditions()
    .add('n.topic = ANY(?)', filter?.topics)
    .add('n.producer_id = ANY(?)', filter?.producerIds)
    .add('n.reference_ids && ?::text[]', filter?.referenceIds)
    .add(
      'EXISTS (SELECT FROM unnest(n.boxes) AS box WHERE box && ANY(?::text[]::box[]))',
      filter?.bbox === undefined ? undefined : readBbox(filter.bbox).map(boxLiteral),
    );
}

/** Over `notification n`. */
export function notificationConditions({ id, producerId, filter }: NotificationSelection): Conditions {
  return filtered(filter).add('n.id = ?', id).add('n.producer_id = ?', producerId);
}

/** Over `delivery d` and its `notification n`. */
export function deliveryConditions({
  id,
  consumerId,
  notificationId,
  listedBy,
  onTopics,
  filter,
}: DeliverySelection): Conditions {
  const statuses = filter?.status?.map((status) => (status === 'UNKNOWN' ? 'UNKNOWN_STATUS' : status));
  return filtered(filter)
    .add('d.id = ?', id)
    .add('d.consumer_id = ?', consumerId)
    .add('d.notification_id = ?', notificationId)
    .add('d.notification_id = ?', filter?.notificationId)
    .add(`${IS_LISTED} AND n.producer_id = ?`, listedBy)
    .add(`n.topic IS NOT NULL AND ARRAY['*', n.topic] && ?::text[]`, onTopics)
    .add('d.state = ANY(?)', filter?.state)
    .add('d.state = ANY(?)', statuses && STATES.filter((state) => statuses.includes(STATUS_OF_STATE[state])))
    .add('d.channel = ANY(?)', filter?.channelType)
    .add('lower(d.address) = ANY(?)', addressFilter(filter?.addresses));
}
