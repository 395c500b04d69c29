import type { Request } from 'express';
import { oneOf } from '../platform/config/setting-readers';
import type { Settings } from '../platform/config/settings';
import { SettingsSource } from '../platform/config/settings-source';
import { Networks, networks } from '../platform/network/networks';
import type { Audience } from './allow';

const BROWSER_HEADERS = ['origin', 'sec-fetch-site'];
const PROXY_HEADERS = /^(x-forwarded-.*|forwarded|x-real-ip|via)$/;

/** Whether `request.ip` is the caller itself: every proxy on the way is in TRUST_PROXY, and said whom it served. */
function isOriginKnown(request: Request): boolean {
  if (!Object.keys(request.headers).some((name) => PROXY_HEADERS.test(name))) return true;
  return request.get('X-Forwarded-For')?.split(',').length === request.ips.length;
}

/** Lets in the clients of an older service that had no credentials, by where they call from. */
export class TrustedNetworks {
  private readonly networks?: Networks;
  private readonly managesSystem: boolean;

  constructor({ environment }: Settings) {
    const source = new SettingsSource(environment);
    this.networks = source.optional('TRUSTED_NETWORKS', networks);
    this.managesSystem =
      source.setting('TRUSTED_NETWORKS_MANAGE_SYSTEM', oneOf(['true', 'false']), 'false') === 'true';
    if (this.managesSystem && !source.isSet('TRUSTED_NETWORKS'))
      source.refuse('TRUSTED_NETWORKS is required with TRUSTED_NETWORKS_MANAGE_SYSTEM');
    source.finish();
  }

  /** A route's callers, with those whom the operator has let in. */
  widen(allowed: Audience[]): Audience[] {
    return this.managesSystem && allowed.includes('trusted-manager') ? [...allowed, 'trusted'] : allowed;
  }

  /** Never a browser, since any page that it shows can make it call from the inside. */
  admits(request: Request): boolean {
    return (
      this.networks?.includes(request.ip) === true &&
      !BROWSER_HEADERS.some((name) => name in request.headers) &&
      isOriginKnown(request)
    );
  }
}
