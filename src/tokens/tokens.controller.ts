import { Body, Controller, Delete, Get, Post, Query } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { Audited } from '../audit/audited';
import { Allow } from '../auth/allow';
import { IssuedTokenView, TokenInput, TokenView } from '../auth/token.dto';
import { TokensService } from '../auth/tokens.service';
import { Located, Page, PageQuery } from '../platform/http/answers';
import { Describe } from '../platform/http/describe';
import { Id } from '../platform/http/input.pipe';

@ApiTags('Tokens')
@Controller()
export class TokensController {
  constructor(private readonly tokens: TokensService) {}

  @Post('admin/tokens')
  @Allow('admin')
  @Audited('token.create', (_, { id }: TokenView) => ({ type: 'service', id }))
  @Describe("Issue a token for a platform's back end", { status: 201, body: IssuedTokenView })
  async issueForService(@Body() input: TokenInput): Promise<Located<IssuedTokenView>> {
    const issued = await this.tokens.issue(null, input);
    return new Located(issued, 'admin', 'tokens', issued.id);
  }

  @Get('admin/tokens')
  @Allow('admin')
  @Describe('List service tokens', { body: [TokenView] })
  listForServices(@Query() page: PageQuery): Promise<Page<TokenView>> {
    return this.tokens.list(null, page);
  }

  @Delete('admin/tokens/:tokenId')
  @Allow('admin')
  @Audited('token.revoke', ({ tokenId }) => ({ type: 'service', id: tokenId }))
  @Describe('Revoke a service token')
  revokeForService(@Id('token') id: string): Promise<void> {
    return this.tokens.revoke(null, id);
  }

  // Not for consumers: a stolen token must not be able to outlive its revocation by minting another.
  @Post('consumers/:consumerId/tokens')
  @Allow('service')
  @Audited('token.create', ({ consumerId }) => ({ type: 'consumer', id: consumerId }))
  @Describe('Issue a token and a feed token for a consumer', { status: 201, body: IssuedTokenView })
  async issue(
    @Id('consumer') consumerId: string,
    @Body() input: TokenInput,
  ): Promise<Located<IssuedTokenView>> {
    const issued = await this.tokens.issue(consumerId, input);
    return new Located(issued, 'consumers', consumerId, 'tokens', issued.id);
  }

  @Get('consumers/:consumerId/tokens')
  @Allow('service', 'consumer')
  @Describe("List a consumer's tokens", { body: [TokenView] })
  list(@Id('consumer') consumerId: string, @Query() page: PageQuery): Promise<Page<TokenView>> {
    return this.tokens.list(consumerId, page);
  }

  @Delete('consumers/:consumerId/tokens')
  @Allow('service', 'consumer')
  @Audited('token.revoke', ({ consumerId }) => ({ type: 'consumer', id: consumerId }))
  @Describe("Revoke all of a consumer's tokens")
  revokeAll(@Id('consumer') consumerId: string): Promise<void> {
    return this.tokens.revokeAllOf(consumerId);
  }

  @Delete('consumers/:consumerId/tokens/:tokenId')
  @Allow('service', 'consumer')
  @Audited('token.revoke', ({ consumerId }) => ({ type: 'consumer', id: consumerId }))
  @Describe("Revoke one of a consumer's tokens, with its feed token")
  revoke(@Id('consumer') consumerId: string, @Id('token') id: string): Promise<void> {
    return this.tokens.revoke(consumerId, id);
  }
}
