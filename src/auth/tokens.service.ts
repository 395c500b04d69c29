import { timingSafeEqual } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { InjectRepository } from '@nestjs/typeorm';
import { FindOptionsWhere, IsNull, LessThan, MoreThan, Or, Repository } from 'typeorm';
import { randomSecret } from '../platform/config/keyring';
import { Settings } from '../platform/config/settings';
import { isForeignKeyViolation } from '../platform/database/database';
import { notFound, Problem } from '../platform/errors/problem';
import { Page, PageQuery } from '../platform/http/answers';
import { Caller } from './caller';
import { OPERATOR_TOKEN_PREFIX, OperatorTokensRepository } from './operator-tokens.repository';
import { hashOf } from './token-hash';
import { IssuedTokenView, TokenInput, TokenView, tokenViewOf } from './token.dto';
import { TokenEntity } from './token.entity';

/** A consumer's id, or null for the services' tokens. */
type Holder = string | null;

function newToken(): string {
  return `tocsin_${randomSecret()}`;
}

function unexpired(where: FindOptionsWhere<TokenEntity>): FindOptionsWhere<TokenEntity> {
  return { ...where, expiresAt: Or(IsNull(), MoreThan(new Date())) };
}

@Injectable()
export class TokensService {
  private readonly adminHash: Buffer;

  constructor(
    settings: Settings,
    @InjectRepository(TokenEntity) private readonly tokens: Repository<TokenEntity>,
    private readonly operatorTokens: OperatorTokensRepository,
  ) {
    this.adminHash = hashOf(settings.adminToken);
  }

  async identify(token: string): Promise<Caller> {
    const hash = hashOf(token);
    if (timingSafeEqual(hash, this.adminHash)) return { role: 'admin' };
    const holder = token.startsWith(OPERATOR_TOKEN_PREFIX) && (await this.operatorTokens.holderOf(token));
    if (holder) {
      const { tokenId, ...operator } = holder;
      return { role: operator.role, operator, tokenId };
    }
    const stored = await this.tokens.findOneBy([unexpired({ hash }), unexpired({ feedHash: hash })]);
    if (!stored)
      throw new Problem('unauthenticated', 'The bearer token is not known, has expired or was revoked.');
    const { id: tokenId, consumerId } = stored;
    if (!consumerId) return { role: 'service', tokenId };
    return { role: stored.hash.equals(hash) ? 'consumer' : 'feed', consumerId, tokenId };
  }

  /** Whether a token that opened an inbox's stream would still do so. */
  async isValid(id: string): Promise<boolean> {
    return (await this.tokens.existsBy(unexpired({ id }))) || this.operatorTokens.isAnAdmins(id);
  }

  async issue(consumerId: Holder, { name }: TokenInput, expiresAt?: Date): Promise<IssuedTokenView> {
    const token = newToken();
    const feedToken = consumerId ? newToken() : undefined;
    const row = this.tokens.create({
      consumerId,
      name,
      expiresAt,
      hash: hashOf(token),
      feedHash: feedToken ? hashOf(feedToken) : null,
    });
    await this.tokens.insert(row).catch((error: unknown) => {
      throw isForeignKeyViolation(error) ? notFound('consumer') : error;
    });
    return Object.assign(tokenViewOf(row), { token, feedToken });
  }

  async list(consumerId: Holder, page: PageQuery): Promise<Page<TokenView>> {
    const rows = await this.tokens.find({
      where: unexpired({
        consumerId: consumerId ?? IsNull(),
        ...(page.cursor && { id: MoreThan(page.cursor) }),
      }),
      order: { id: 'ASC' },
      take: page.size + 1,
    });
    return Page.of(rows, page).map(tokenViewOf);
  }

  async revoke(consumerId: Holder, id: string): Promise<void> {
    const { affected } = await this.tokens.delete({ id, consumerId: consumerId ?? IsNull() });
    if (!affected) throw notFound('token');
  }

  async revokeAllOf(consumerId: string): Promise<void> {
    await this.tokens.delete({ consumerId });
  }

  async forgetExpiredOf(consumerId: string): Promise<void> {
    await this.tokens.delete({ consumerId, expiresAt: LessThan(new Date()) });
  }
}
