import { Body, Controller, Delete, Get, Post, Put, Query } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import type { Subject } from '../../audit/actions';
import { Audited } from '../../audit/audited';
import { Allow } from '../../auth/allow';
import { Located, Page, PageQuery } from '../../platform/http/answers';
import { Describe } from '../../platform/http/describe';
import { Id } from '../../platform/http/input.pipe';
import { SocialAccountInput, SocialAccountView } from './social-account.dto';
import { SocialAccountsService } from './social-accounts.service';

function accountSubject({ accountId }: Record<string, string>, account?: { id: string }): Subject {
  return { type: 'social-account', id: account?.id ?? accountId };
}

@ApiTags('Channels')
@Controller('admin/social-accounts')
export class SocialAccountsController {
  constructor(private readonly accounts: SocialAccountsService) {}

  @Post()
  @Allow('admin')
  @Audited('social-account.change', accountSubject)
  @Describe('Attach an X account or a Facebook page to a topic', { status: 201, body: SocialAccountView })
  async create(@Body() input: SocialAccountInput): Promise<Located<SocialAccountView>> {
    const account = await this.accounts.create(input);
    return new Located(account, 'admin', 'social-accounts', account.id);
  }

  @Get()
  @Allow('viewer')
  @Describe('List the social accounts', { body: [SocialAccountView] })
  list(@Query() page: PageQuery): Promise<Page<SocialAccountView>> {
    return this.accounts.list(page);
  }

  @Get(':accountId')
  @Allow('viewer')
  @Describe('Get a social account', { body: SocialAccountView })
  get(@Id('account') id: string): Promise<SocialAccountView> {
    return this.accounts.get(id);
  }

  @Put(':accountId')
  @Allow('admin')
  @Audited('social-account.change', accountSubject)
  @Describe('Replace a social account, or its credentials', { body: SocialAccountView })
  update(@Id('account') id: string, @Body() input: SocialAccountInput): Promise<SocialAccountView> {
    return this.accounts.update(id, input);
  }

  @Delete(':accountId')
  @Allow('admin')
  @Audited('social-account.change', accountSubject)
  @Describe('Detach a social account, and stop its unsent posts')
  delete(@Id('account') id: string): Promise<void> {
    return this.accounts.delete(id);
  }
}
