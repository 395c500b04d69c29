import { addressFormOf, traitsOf } from '../channel-types/channel-types';
import { type Address, distinctAddresses, readAddress } from '../delivery/addresses';
import { OwnAddress } from './address-changes';
import { countryOf } from '../matching/codes';
import { invalid, pathTo, quote } from '../platform/errors/problem';
import type { OutboundHttp } from '../platform/network/outbound-http';
import { readLanguage } from '../rendering/languages';
import { readTimeZone } from '../rendering/time-zones';
import { ConsumerAddress, ConsumerInput } from './consumer.dto';
import type { Consumer } from './consumer.entity';
import { distinctGroups } from './groups';

export type UrlJudge = Pick<OutboundHttp, 'faultOf'>;

/** A consumer keeps what is left out here. */
export interface Profile
  extends
    Pick<Consumer, 'username' | 'category' | 'country' | 'language'>,
    Partial<Pick<Consumer, 'name' | 'groups' | 'timeZone'>> {
  addresses: OwnAddress[];
}

function readOwnAddress(
  given: ConsumerAddress,
  path: string,
  country: string | undefined,
  urls: UrlJudge,
): OwnAddress {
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

export function readAddresses(
  given: ConsumerAddress[],
  country: string | undefined,
  urls: UrlJudge,
): OwnAddress[] {
  return distinctAddresses(
    given.map((address, index) => readOwnAddress(address, pathTo('addresses', index), country, urls)),
  );
}

/** The broker API asks for an e-mail address. Only someone who was imported without one may go on without. */
export function assertEmailStays(given: Address[], stored: Address[] = []): void {
  const hasEmail = (addresses: Address[]): boolean => addresses.some(({ type }) => type === 'EMAIL');
  if (!hasEmail(given) && (stored.length === 0 || hasEmail(stored)))
    throw invalid('addresses', 'must hold at least one EMAIL address');
  if (given.length === 0) throw invalid('addresses', 'must hold at least one address');
}

/** One line, with single spaces. Null if nothing is left. */
export function tidyName(name: string): string | null {
  return name.replace(/[\s\p{Cc}]+/gu, ' ').trim() || null;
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
    name: input.name === undefined ? undefined : tidyName(input.name),
    groups: input.groups && distinctGroups(input.groups),
    category: input.category,
    country,
    language: readLanguage(input.languageCode, 'languageCode'),
    timeZone: input.timeZone && readTimeZone(input.timeZone, 'timeZone'),
    addresses: readAddresses(input.addresses, country, urls),
  };
}
