import { Body, Controller, Delete, Get, Post, Query, Req } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import type { Request } from 'express';
import { type Caller, CurrentCaller } from '../auth/caller';
import { InboxAccess } from '../agent-dialect/inbox-access';
import type { Stage } from './system-notification.entity';
import { SystemNotificationsService } from './system-notifications.service';
import { DateForm, systemMessageView } from './system-views';
import { AgentRoute, ForUsers } from '../agent-dialect/agent-route';
import { CountAsText, namedUser, UserInput, UuidsInput } from '../agent-dialect/agent.dto';
import { SystemMessages } from './system.dto';

@ApiTags('System notifications')
@Controller('system')
export class SystemController {
  constructor(
    private readonly system: SystemNotificationsService,
    private readonly access: InboxAccess,
  ) {}

  @Get('messages')
  @ForUsers()
  @AgentRoute('system-messages', 'List the active ones that a user has not dismissed', SystemMessages)
  list(@CurrentCaller() caller: Caller, @Query() { user }: UserInput): Promise<SystemMessages> {
    return this.shortOf('dismissed', caller, user, Number);
  }

  @Get('new-messages')
  @ForUsers()
  @AgentRoute(
    'system-new-messages',
    'List those not yet received',
    SystemMessages,
    'Their dates are strings.',
  )
  listNew(@CurrentCaller() caller: Caller, @Query() { user }: UserInput): Promise<SystemMessages> {
    return this.shortOf('received', caller, user, String);
  }

  @Get('unseen-messages')
  @ForUsers()
  @AgentRoute('system-unseen-messages', 'List those not yet seen', SystemMessages)
  listUnseen(@CurrentCaller() caller: Caller, @Query() { user }: UserInput): Promise<SystemMessages> {
    return this.shortOf('seen', caller, user, Number);
  }

  @Post('received')
  @ForUsers()
  @AgentRoute('system-messages-received', 'Mark some as received', CountAsText)
  markReceived(
    @CurrentCaller() caller: Caller,
    @Query() { user }: UserInput,
    @Body() { uuids }: UuidsInput,
  ): Promise<CountAsText> {
    return this.advance('received', caller, user, uuids);
  }

  @Post('mark-all-received')
  @ForUsers()
  @AgentRoute('all-system-messages-received', 'Mark all active ones as received', CountAsText)
  markAllReceived(
    @CurrentCaller() caller: Caller,
    @Body() input: UserInput,
    @Req() request: Request,
  ): Promise<CountAsText> {
    return this.advance('received', caller, namedUser(request, input));
  }

  @Post('seen')
  @ForUsers()
  @AgentRoute('system-messages-seen', 'Mark some as seen', CountAsText)
  markSeen(
    @CurrentCaller() caller: Caller,
    @Query() { user }: UserInput,
    @Body() { uuids }: UuidsInput,
  ): Promise<CountAsText> {
    return this.advance('seen', caller, user, uuids);
  }

  @Post('mark-all-seen')
  @ForUsers()
  @AgentRoute('all-system-messages-seen', 'Mark all active ones as seen', CountAsText)
  markAllSeen(
    @CurrentCaller() caller: Caller,
    @Body() input: UserInput,
    @Req() request: Request,
  ): Promise<CountAsText> {
    return this.advance('seen', caller, namedUser(request, input));
  }

  @Post('delete')
  @ForUsers()
  @AgentRoute('delete-system-messages', 'Dismiss some, if they are dismissible', CountAsText)
  dismiss(
    @CurrentCaller() caller: Caller,
    @Query() { user }: UserInput,
    @Body() { uuids }: UuidsInput,
  ): Promise<CountAsText> {
    return this.advance('dismissed', caller, user, uuids);
  }

  @Delete('delete-all')
  @ForUsers()
  @AgentRoute('delete-all-system-messages', 'Dismiss all active ones that are dismissible', CountAsText)
  dismissAll(@CurrentCaller() caller: Caller, @Query() { user }: UserInput): Promise<CountAsText> {
    return this.advance('dismissed', caller, user);
  }

  private async shortOf(
    stage: Stage,
    caller: Caller,
    user: string | undefined,
    form: DateForm,
  ): Promise<SystemMessages> {
    const rows = await this.system.pending(await this.access.userOf(caller, user), stage);
    return { 'system-messages': rows.map((row) => systemMessageView(row, form)) };
  }

  private async advance(stage: Stage, caller: Caller, user?: string, ids?: string[]): Promise<CountAsText> {
    const left = await this.system.advance(await this.access.userOf(caller, user), stage, ids);
    return { success: true, count: String(left) };
  }
}
