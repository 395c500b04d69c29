import { Body, Controller, Delete, Get, Post, Query, Req, Res } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import type { Request, Response } from 'express';
import { type Caller, CurrentCaller } from '../auth/caller';
import { InboxAccess } from '../agent-dialect/inbox-access';
import { InboxService } from '../inbox/inbox.service';
import { AgentRoute, ForUsers } from '../agent-dialect/agent-route';
import {
  CountAsNumber,
  CountAsText,
  namedUser,
  Success,
  UserInput,
  UuidsInput,
} from '../agent-dialect/agent.dto';
import {
  BulkFilter,
  CountQuery,
  Counts,
  LatestMessages,
  MarkAllInput,
  Messages,
  MessagesQuery,
} from './inbox.dto';

@ApiTags('Inbox')
@Controller()
export class InboxController {
  constructor(
    private readonly inbox: InboxService,
    private readonly access: InboxAccess,
  ) {}

  @Get('messages')
  @ForUsers()
  @AgentRoute('messages', "List a user's messages", Messages)
  async list(
    @CurrentCaller() caller: Caller,
    @Query() query: MessagesQuery,
    @Res() response: Response,
  ): Promise<void> {
    await this.inbox.send(
      response,
      query.filterFor(await this.access.userOf(caller, query.user)),
      query.page,
    );
  }

  @Get('unseen-messages')
  @ForUsers()
  @AgentRoute('unseen-messages', 'List all unseen messages, oldest first', Messages)
  async listUnseen(
    @CurrentCaller() caller: Caller,
    @Query() { user }: UserInput,
    @Res() response: Response,
  ): Promise<void> {
    const username = await this.access.userOf(caller, user);
    await this.inbox.send(response, { username, seen: false }, { sortField: 'timestamp', sortDir: 'asc' });
  }

  @Get('last-ten-messages')
  @ForUsers()
  @AgentRoute('last-ten-messages', 'List the ten newest messages, oldest first', LatestMessages)
  async listLatest(@CurrentCaller() caller: Caller, @Query() { user }: UserInput): Promise<LatestMessages> {
    return this.inbox.latest(await this.access.userOf(caller, user), 10);
  }

  @Get('count-messages')
  @ForUsers()
  @AgentRoute('count-messages', 'Count messages and system notifications', Counts)
  async count(@CurrentCaller() caller: Caller, @Query() query: CountQuery): Promise<Counts> {
    return this.inbox.count(query.filterFor(await this.access.userOf(caller, query.user)));
  }

  @Post('seen')
  @ForUsers()
  @AgentRoute('seen', 'Mark messages as seen', CountAsNumber)
  async markSeen(
    @CurrentCaller() caller: Caller,
    @Query() { user }: UserInput,
    @Body() { uuids }: UuidsInput,
  ): Promise<CountAsNumber> {
    const username = await this.access.userOf(caller, user);
    return { success: true, count: await this.inbox.mark({ username, ids: uuids }, 'seen') };
  }

  @Post('mark-all-seen')
  @ForUsers()
  @AgentRoute('mark-all-seen', 'Mark all messages that match as seen', CountAsNumber)
  async markAllSeen(
    @CurrentCaller() caller: Caller,
    @Body() input: MarkAllInput,
    @Req() request: Request,
  ): Promise<CountAsNumber> {
    const username = await this.access.userOf(caller, namedUser(request, input));
    return { success: true, count: await this.inbox.mark(input.filterFor(username), 'seen') };
  }

  @Post('delete')
  @ForUsers()
  @AgentRoute('delete', 'Delete messages', Success)
  async delete(
    @CurrentCaller() caller: Caller,
    @Query() { user }: UserInput,
    @Body() { uuids }: UuidsInput,
  ): Promise<Success> {
    await this.inbox.mark({ username: await this.access.userOf(caller, user), ids: uuids }, 'deleted');
    return { success: true };
  }

  @Delete('delete-all')
  @ForUsers()
  @AgentRoute(
    'delete-all',
    'Delete all messages that match',
    CountAsText,
    '`count` is how many are still unseen.',
  )
  async deleteAll(@CurrentCaller() caller: Caller, @Query() query: BulkFilter): Promise<CountAsText> {
    const username = await this.access.userOf(caller, query.user);
    return { success: true, count: String(await this.inbox.mark(query.filterFor(username), 'deleted')) };
  }
}
