import { Body, Controller, Delete, Get, Post, Put, Query } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { Allow } from '../auth/allow';
import { type Caller, CurrentCaller } from '../auth/caller';
import { Located, Page } from '../platform/http/answers';
import { Describe } from '../platform/http/describe';
import { Id } from '../platform/http/input.pipe';
import { DraftFilter, DraftInput, DraftView } from './draft.dto';
import { DraftsService } from './drafts.service';

@ApiTags('Drafts')
@Controller('admin/drafts')
export class DraftsController {
  constructor(private readonly drafts: DraftsService) {}

  @Post()
  @Allow('sender')
  @Describe('Keep a draft, or a saved alert', { status: 201, body: DraftView })
  create(@CurrentCaller() caller: Caller, @Body() input: DraftInput): Promise<Located<DraftView>> {
    return this.drafts.create(caller, input);
  }

  @Get()
  @Allow('sender')
  @Describe('List your drafts, and the saved alerts of your topics', { body: [DraftView] })
  list(@CurrentCaller() caller: Caller, @Query() filter: DraftFilter): Promise<Page<DraftView>> {
    return this.drafts.list(caller, filter);
  }

  @Get(':draftId')
  @Allow('sender')
  @Describe('Get a draft or a saved alert', { body: DraftView })
  get(@CurrentCaller() caller: Caller, @Id('draft') id: string): Promise<DraftView> {
    return this.drafts.get(caller, id);
  }

  @Put(':draftId')
  @Allow('sender')
  @Describe('Replace a draft or a saved alert', { body: DraftView })
  replace(
    @CurrentCaller() caller: Caller,
    @Id('draft') id: string,
    @Body() input: DraftInput,
  ): Promise<DraftView> {
    return this.drafts.replace(caller, id, input);
  }

  @Delete(':draftId')
  @Allow('sender')
  @Describe('Delete a draft or a saved alert')
  delete(@CurrentCaller() caller: Caller, @Id('draft') id: string): Promise<void> {
    return this.drafts.delete(caller, id);
  }
}
