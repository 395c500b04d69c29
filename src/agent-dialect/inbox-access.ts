import { Injectable } from '@nestjs/common';
import type { Caller, StreamGrant } from '../auth/caller';
import { TokensService } from '../auth/tokens.service';
import { ConsumersRepository } from '../consumers/consumers.repository';
import { invalid, Problem } from '../platform/errors/problem';

/** Holds each caller to the inboxes that are theirs to open. */
@Injectable()
export class InboxAccess {
  constructor(
    private readonly tokens: TokensService,
    private readonly consumers: ConsumersRepository,
  ) {}

  /** The username that a request is about. A caller who has only one need not name it. */
  async userOf(caller: Caller, named?: string): Promise<string> {
    const own = await this.ownName(caller);
    const username = named ?? own;
    if (username === undefined) throw invalid('user', 'is required');
    if (own !== undefined && username !== own)
      throw new Problem('forbidden', 'This belongs to another user.');
    return username;
  }

  async grantFor(caller: Caller, named?: string): Promise<StreamGrant> {
    const username = await this.userOf(caller, named);
    return { username, tokenId: 'tokenId' in caller ? caller.tokenId : undefined };
  }

  async stillHolds({ tokenId }: StreamGrant): Promise<boolean> {
    return tokenId === undefined || this.tokens.isValid(tokenId);
  }

  private async ownName(caller: Caller): Promise<string | undefined> {
    if (caller.role === 'ticket') return caller.username;
    if (!('consumerId' in caller)) return undefined;
    const consumer = await this.consumers.find(caller.consumerId);
    if (!consumer) throw new Problem('unauthenticated', 'The bearer token was revoked.');
    return consumer.username;
  }
}
