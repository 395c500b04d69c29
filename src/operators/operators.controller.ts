import { Body, Controller, Delete, Get, Header, Post, Put, Query } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { Allow } from '../auth/allow';
import { type Caller, CurrentCaller, operatorOf } from '../auth/caller';
import { IssuedTokenView, TokenInput, TokenView } from '../auth/token.dto';
import { topicLimitOf } from '../auth/topic-permission';
import { Located, Page, PageQuery } from '../platform/http/answers';
import { Describe } from '../platform/http/describe';
import { Id } from '../platform/http/input.pipe';
import { OperatorAccessService } from './operator-access.service';
import { MeView, OperatorChanges, OperatorInput, OperatorView } from './operator.dto';
import { OperatorsService } from './operators.service';
import { OperatorLinkView } from './sign-in/sign-in.dto';

const ONLY_OWN = 'Only an admin may do this for another operator.';

@ApiTags('Operators')
@Controller('admin')
export class OperatorsController {
  constructor(
    private readonly operators: OperatorsService,
    private readonly access: OperatorAccessService,
  ) {}

  @Get('me')
  @Allow('viewer')
  @Describe('See who you are, and what you may do', { body: MeView })
  me(@CurrentCaller() caller: Caller): MeView {
    const tokenId = 'tokenId' in caller ? caller.tokenId : undefined;
    return { role: 'admin', ...operatorOf(caller), topics: topicLimitOf(caller) ?? ['*'], tokenId };
  }

  @Post('operators')
  @Allow('admin')
  @Describe('Give a colleague an account', { status: 201, body: OperatorView })
  async create(
    @CurrentCaller() caller: Caller,
    @Body() input: OperatorInput,
  ): Promise<Located<OperatorView>> {
    const operator = await this.operators.create(caller, input);
    return new Located(operator, 'admin', 'operators', operator.id);
  }

  @Get('operators')
  @Allow('viewer')
  @Describe('List operators', { body: [OperatorView] })
  list(@Query() page: PageQuery): Promise<Page<OperatorView>> {
    return this.operators.list(page);
  }

  @Get('operators/:operatorId')
  @Allow('viewer')
  @Describe('Get an operator', { body: OperatorView })
  get(@Id('operator') id: string): Promise<OperatorView> {
    return this.operators.get(id);
  }

  @Put('operators/:operatorId')
  @Allow('admin')
  @Describe('Change an operator. What is left out stays as it is', { body: OperatorView })
  update(
    @CurrentCaller() caller: Caller,
    @Id('operator') id: string,
    @Body() changes: OperatorChanges,
  ): Promise<OperatorView> {
    return this.operators.update(caller, id, changes);
  }

  @Delete('operators/:operatorId')
  @Allow('admin')
  @Describe('Remove an operator, and end their access at once')
  delete(@CurrentCaller() caller: Caller, @Id('operator') id: string): Promise<void> {
    return this.operators.delete(caller, id);
  }

  @Post('operators/:operatorId/links')
  @Allow('admin')
  @Header('Cache-Control', 'no-store')
  @Describe("Make an operator's sign-in link, to hand over yourself", { status: 201, body: OperatorLinkView })
  makeLink(@CurrentCaller() caller: Caller, @Id('operator') id: string): Promise<OperatorLinkView> {
    return this.access.makeLink(caller, id);
  }

  @Post('operators/:operatorId/tokens')
  @Allow('admin')
  @Header('Cache-Control', 'no-store')
  @Describe('Issue a bearer token that acts as an operator', { status: 201, body: IssuedTokenView })
  async issueToken(
    @CurrentCaller() caller: Caller,
    @Id('operator') id: string,
    @Body() input: TokenInput,
  ): Promise<Located<IssuedTokenView>> {
    const issued = await this.access.issueToken(caller, id, input);
    return new Located(issued, 'admin', 'operators', id, 'tokens', issued.id);
  }

  @Get('operators/:operatorId/tokens')
  @Allow('viewer')
  @Describe("List an operator's sessions and tokens, newest first", { body: [TokenView], notes: ONLY_OWN })
  listTokens(
    @CurrentCaller() caller: Caller,
    @Id('operator') id: string,
    @Query() page: PageQuery,
  ): Promise<Page<TokenView>> {
    return this.access.listTokens(caller, id, page);
  }

  @Delete('operators/:operatorId/tokens/:tokenId')
  @Allow('viewer')
  @Describe("End an operator's session, or revoke their token", { notes: ONLY_OWN })
  revokeToken(
    @CurrentCaller() caller: Caller,
    @Id('operator') id: string,
    @Id('token') tokenId: string,
  ): Promise<void> {
    return this.access.revokeToken(caller, id, tokenId);
  }
}
