import { applyDecorators, Header, HttpCode, Type, UseFilters } from '@nestjs/common';
import { ApiOperation, ApiResponse } from '@nestjs/swagger';
import { Allow, ChecksOwner, Needs } from '../auth/allow';
import { IgnoresParameters } from '../platform/http/input.interceptor';
import { AgentFailure, AgentFilter } from './agent-errors';
import { selectsNothing } from './user-details';

/** A route that answers 200, or fails with the agent's error body under the name `action`. */
export function AgentRoute(
  action: string,
  summary: string,
  body: Type<unknown> | 'text/event-stream',
  notes?: string,
): MethodDecorator {
  const answer =
    typeof body === 'string' ? { content: { [body]: { schema: { type: 'string' } } } } : { type: body };
  return applyDecorators(
    HttpCode(200),
    Header('Cache-Control', 'no-store'),
    UseFilters(new AgentFilter(action)),
    IgnoresParameters(selectsNothing),
    ApiOperation({ summary, description: notes }),
    ApiResponse({ status: 200, description: 'OK', ...answer }),
    ApiResponse({ status: 'default', description: 'The request was refused or failed.', type: AgentFailure }),
  );
}

/** For a route about one user. Its handler must pass the name through `InboxAccess`. */
export function ForUsers(...others: 'ticket'[]): MethodDecorator {
  return applyDecorators(Allow('service', 'consumer', 'trusted', ...others), ChecksOwner());
}

export function ForSenders(): MethodDecorator {
  return applyDecorators(Allow('service', 'producer', 'trusted'), Needs('inbox'));
}
