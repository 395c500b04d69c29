import { Body, Controller, Get, Post, Query, Req, Res } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import type { Request, Response } from 'express';
import { type Caller, CurrentCaller } from '../auth/caller';
import { makeTicket } from '../auth/stream-tickets';
import { InboxAccess } from '../agent-dialect/inbox-access';
import { INBOX_LIMITS } from '../inbox/inbox-limits';
import { LiveStreams } from '../inbox/live/live-streams';
import { Keyring } from '../platform/config/keyring';
import { AgentRoute, ForUsers } from '../agent-dialect/agent-route';
import { namedUser, UserInput } from '../agent-dialect/agent.dto';
import { StreamQuery, TicketView } from './inbox.dto';

const EVENTS =
  'Server-sent events: `message`, `seen`, `deleted`, `counts`, `system-message` and `system-message-ended`. ' +
  '`Last-Event-ID` resumes with no gap and no repeat. The answer never ends, so this console cannot show it.';

@ApiTags('Inbox')
@Controller('stream')
export class StreamController {
  constructor(
    private readonly streams: LiveStreams,
    private readonly access: InboxAccess,
    private readonly keyring: Keyring,
  ) {}

  @Get()
  @ForUsers('ticket')
  @AgentRoute('stream', "Follow a user's inbox", 'text/event-stream', EVENTS)
  async follow(
    @CurrentCaller() caller: Caller,
    @Query() query: StreamQuery,
    @Res() response: Response,
  ): Promise<void> {
    // The ticket is the whole proof, so a platform's own page may use it from its own origin.
    if (caller.role === 'ticket') response.setHeader('Access-Control-Allow-Origin', '*');
    const grant = await this.access.grantFor(caller, query.user);
    await this.streams.open(response, grant, query.positionAfter(response.req.get('Last-Event-ID')));
  }

  @Post('tickets')
  @ForUsers()
  @AgentRoute('stream-ticket', "Get a short-lived ticket, for a browser's EventSource", TicketView)
  async issueTicket(
    @CurrentCaller() caller: Caller,
    @Body() input: UserInput,
    @Req() request: Request,
  ): Promise<TicketView> {
    const grant = await this.access.grantFor(caller, namedUser(request, input));
    const expiresAt = new Date(Date.now() + INBOX_LIMITS.ticketSeconds * 1000);
    return {
      ticket: makeTicket(this.keyring, grant, expiresAt),
      user: grant.username,
      expiresAt: expiresAt.toISOString(),
    };
  }
}
