import { addressFormOf, traitsOf } from '../channel-types/channel-types';
import { distinctAddresses, readAddress } from '../delivery/addresses';
import { OwnAddress } from './address-changes';
import { countryOf } from '../matching/codes';
import { invalid, pathTo, quote } from '../platform/errors/problem';
import type { OutboundHttp } from '../platform/network/outbound-http';
import { readLanguage } from '../rendering/languages';
import { readTimeZone } from '../rendering/time-zones';
import { ConsumerAddress, ConsumerInput } from './consumer.dto';
import { ConsumerEntity } from './consumer.entity';

export type UrlJudge = Pick<OutboundHttp, 'faultOf'>;

export interface Profile extends Omit<ConsumerEntity, 'id' | 'createdAt' | 'timeZone'> {
  /** Without it, a consumer keeps the one they have. */
  timeZone?: string;
  addresses: OwnAddress[];
}

function readOwnAddress(given: ConsumerAddress, path: string, country: string, urls: UrlJudge): OwnAddress {
  const address = readAddress(given, path, country);
  const url = addressFormOf(address.type).urlOf?.(address.value);
  const fault = url === undefined ? undefined : urls.faultOf(url);
  if (fault) throw invalid(pathTo(path, 'value'), `the URL ${fault}`);
  const { enabled, confirmed, keptUntilConfirmed } = given;
  return {
    ...address,
    enabled,
    ...(traitsOf(address.type).needsConfirming && { confirmed, keptUntilConfirmed }),
  };
}

export function readAddresses(given: ConsumerAddress[], country: string, urls: UrlJudge): OwnAddress[] {
  const addresses = given.map((address, index) =>
    readOwnAddress(address, pathTo('addresses', index), country, urls),
  );
  if (!addresses.some(({ type }) => type === 'EMAIL'))
    throw invalid('addresses', 'must hold at least one EMAIL address');
  return distinctAddresses(addresses);
}

export function readProfile(input: ConsumerInput, urls: UrlJudge): Profile {
  const country = countryOf(input.countryCode);
  if (!country)
    throw invalid(
      'countryCode',
      `must be an ISO 3166-1 code such as ESP or ES, not ${quote(input.countryCode)}`,
    );
  return {
    username: input.username,
    category: input.category,
    country,
    language: readLanguage(input.languageCode, 'languageCode'),
    timeZone: input.timeZone && readTimeZone(input.timeZone, 'timeZone'),
    addresses: readAddresses(input.addresses, country, urls),
  };
}
