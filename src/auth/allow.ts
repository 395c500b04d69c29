import { applyDecorators, SetMetadata } from '@nestjs/common';
import { ApiExtension, ApiSecurity } from '@nestjs/swagger';
import type { Caller } from './caller';
import type { Scope } from './producer.entity';

/** `trusted-manager` is a `trusted` caller, but only with TRUSTED_NETWORKS_MANAGE_SYSTEM. */
export type Audience = Caller['role'] | 'anyone' | 'trusted-manager';

export const ALLOWED = Symbol('allowed callers');
export const NEEDED_SCOPE = Symbol('needed scope');
export const CHECKS_OWNER = Symbol('checks the owner itself');
export const BEARER_SCHEME = 'bearer';
export const SIGNATURE_SCHEME = 'signature';

/**
 * Says who may call a route, besides the admin. A route without it is closed to everyone.
 *
 * A consumer passes only where `:consumerId` is their own, and a producer only where `:producerId`, if the
 * path has one, is theirs.
 *
 * Of the operators' roles, name the least: what is open to a `viewer` is open to a `sender`. Either may read under any
 * `:producerId`, but post only under `admin`. The handler must hold a sender to their topics, with `assertMayPublish`.
 */
export function Allow(...audiences: [Audience, ...Audience[]]): MethodDecorator {
  const schemes = audiences.includes('producer') ? [SIGNATURE_SCHEME, BEARER_SCHEME] : [BEARER_SCHEME];
  return applyDecorators(
    SetMetadata(ALLOWED, audiences),
    ApiExtension('x-allow', audiences),
    ...(audiences.includes('anyone') ? [] : schemes.map((scheme) => ApiSecurity(scheme))),
  );
}

/** The scope that a producer must have for this route. */
export function Needs(scope: Scope): MethodDecorator {
  return applyDecorators(SetMetadata(NEEDED_SCOPE, scope), ApiExtension('x-scope', scope));
}

/** For a route that names its user outside the path. Its handler must hold a consumer to their own data. */
export function ChecksOwner(): MethodDecorator {
  return SetMetadata(CHECKS_OWNER, true);
}
