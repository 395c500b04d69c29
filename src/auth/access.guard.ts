import { CanActivate, ExecutionContext, Injectable } from '@nestjs/common';
import { Reflector } from '@nestjs/core';
import type { Request } from 'express';
import { Keyring } from '../platform/config/keyring';
import { Settings } from '../platform/config/settings';
import { Problem } from '../platform/errors/problem';
import { ALLOWED, Audience, CHECKS_OWNER, NEEDED_SCOPE } from './allow';
import { assertScope, Caller, producerIdOf } from './caller';
import { CallerRates } from './caller-rates';
import { Scope } from './producer.entity';
import { SignatureGuard } from './signatures/signature.guard';
import { readTicket } from './stream-tickets';
import { TokensService } from './tokens.service';
import { TrustedNetworks } from './trusted-networks';

function ownsPath(caller: Caller, { consumerId, producerId }: Partial<Record<string, unknown>>): boolean {
  if ('consumerId' in caller)
    return typeof consumerId === 'string' && consumerId.toLowerCase() === caller.consumerId;
  return caller.role !== 'producer' || producerId === undefined || producerId === caller.producer.id;
}

function isAllowed({ role }: Caller, allowed: Audience[]): boolean {
  return allowed.includes(role) || (role === 'sender' && allowed.includes('viewer'));
}

/** Stands before every route. */
@Injectable()
export class AccessGuard implements CanActivate {
  private readonly trusted: TrustedNetworks;

  constructor(
    private readonly reflector: Reflector,
    private readonly tokens: TokensService,
    private readonly signatures: SignatureGuard,
    private readonly rates: CallerRates,
    private readonly keyring: Keyring,
    settings: Settings,
  ) {
    this.trusted = new TrustedNetworks(settings);
  }

  async canActivate(context: ExecutionContext): Promise<boolean> {
    const declared = this.reflector.get<Audience[] | undefined>(ALLOWED, context.getHandler());
    if (!declared)
      throw new Problem('forbidden', 'This route does not say who may call it, so it is closed.');
    const allowed = this.trusted.widen(declared);

    const request = context.switchToHttp().getRequest<Request>();
    if (allowed.includes('anyone')) return this.rates.admit(request).then(() => true);

    const caller = await this.identify(context, request, allowed).catch(async (error: unknown) => {
      if (error instanceof Problem) await this.rates.admit(request);
      throw error;
    });
    await this.rates.admit(request, caller);
    request.user = caller;
    if (caller.role === 'admin') return true;
    if (!isAllowed(caller, allowed)) {
      throw new Problem('forbidden', `This route is not open to ${caller.role} credentials.`);
    }
    if (!this.reflector.get(CHECKS_OWNER, context.getHandler()) && !ownsPath(caller, request.params))
      throw new Problem('forbidden', `This belongs to another ${caller.role}.`);
    const { producerId } = request.params;
    if (typeof producerId === 'string' && !['GET', 'HEAD'].includes(request.method))
      producerIdOf(caller, producerId);
    const scope = this.reflector.get<Scope | undefined>(NEEDED_SCOPE, context.getHandler());
    if (scope) assertScope(caller, scope);
    return true;
  }

  private async identify(context: ExecutionContext, request: Request, allowed: Audience[]): Promise<Caller> {
    const { authorization } = request.headers;
    const { token, ticket } = request.query;
    if (allowed.includes('feed') && typeof token === 'string') {
      // Feed readers send no headers. URLs get copied and logged, so no stronger token works in one.
      const reader = await this.tokens.identify(token);
      if (reader.role === 'feed') return reader;
      throw new Problem('unauthenticated', 'Only a feed token may be given in the query string.');
    }
    if (allowed.includes('ticket') && typeof ticket === 'string')
      return { role: 'ticket', ...readTicket(this.keyring, ticket) };
    if (!authorization && allowed.includes('trusted') && this.trusted.admits(request))
      return { role: 'trusted' };
    if (!authorization) throw new Problem('unauthenticated', 'The Authorization header is missing.');
    const bearer = /^Bearer +(\S+)$/i.exec(authorization)?.[1];
    if (bearer) return this.tokens.identify(bearer);
    await this.signatures.canActivate(context);
    return request.user as Caller;
  }
}
