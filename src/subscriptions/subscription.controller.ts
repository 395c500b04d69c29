import {
  applyDecorators,
  Body,
  Controller,
  createParamDecorator,
  Delete,
  ExecutionContext,
  Get,
  Param,
  Put,
} from '@nestjs/common';
import { ApiBody, ApiTags } from '@nestjs/swagger';
import type { Request } from 'express';
import { Allow, type Audience } from '../auth/allow';
import { type Caller, CurrentCaller } from '../auth/caller';
import { JsonValue } from '../platform/http/answers';
import { Describe } from '../platform/http/describe';
import { readId } from '../platform/http/input.pipe';
import { LargeBody, TextBody } from '../platform/http/request-body';
import { isJsonObject } from '../platform/text/json';
import { SubscriptionInput, SubscriptionView } from './subscription.dto';
import type { Selection } from './subscriptions.repository';
import { SubscriptionsService } from './subscriptions.service';

const ENABLED = { schema: { type: 'boolean', example: true } };

const Selected = createParamDecorator((_: unknown, context: ExecutionContext): Selection => {
  const { consumerId, subscriptionId } = context
    .switchToHttp()
    .getRequest<Request<{ consumerId?: string; subscriptionId: string }>>().params;
  return {
    consumerId: consumerId && readId(consumerId, 'consumer'),
    id: readId(subscriptionId, 'subscription'),
  };
});

/** The routes of one subscription. They are served under its consumer, and for the admin also by its id alone. */
function subscriptionController(
  path: string,
  audiences: [Audience, ...Audience[]],
): new (service: SubscriptionsService) => object {
  const Route = (...described: Parameters<typeof Describe>): MethodDecorator =>
    applyDecorators(Allow(...audiences), Describe(...described));
  const Read: typeof Route = (...described) =>
    applyDecorators(Allow(...audiences, 'viewer'), Describe(...described));

  @ApiTags('Subscriptions')
  @Controller(path)
  class SubscriptionController {
    constructor(private readonly subscriptions: SubscriptionsService) {}

    @Get()
    @Read('Get a subscription', { body: SubscriptionView })
    get(@Selected() selection: Selection): Promise<SubscriptionView> {
      return this.subscriptions.get(selection);
    }

    @Put()
    @LargeBody()
    @Route('Replace a subscription', { body: SubscriptionView })
    update(
      @CurrentCaller() caller: Caller,
      @Selected() selection: Selection,
      @Body() input: SubscriptionInput,
    ): Promise<SubscriptionView> {
      return this.subscriptions.update(caller, selection, input);
    }

    @Delete()
    @Route('Delete a subscription')
    delete(@Selected() selection: Selection): Promise<void> {
      return this.subscriptions.delete(selection);
    }

    @Get('enabled')
    @Read('Tell whether a subscription is enabled', ENABLED)
    async isEnabled(@Selected() selection: Selection): Promise<JsonValue<boolean>> {
      return new JsonValue(await this.subscriptions.isEnabled(selection));
    }

    @Put('enabled=:enabled')
    @Route('Enable or disable a subscription', ENABLED)
    async setEnabledByPath(
      @CurrentCaller() caller: Caller,
      @Selected() selection: Selection,
      @Param('enabled') enabled: string,
    ): Promise<JsonValue<boolean>> {
      return new JsonValue(await this.subscriptions.setEnabled(caller, selection, enabled));
    }

    @Put('enabled')
    @ApiBody(ENABLED)
    @Route('Enable or disable a subscription, by the body', ENABLED)
    async setEnabled(
      @CurrentCaller() caller: Caller,
      @Selected() selection: Selection,
      @Body() body: unknown,
    ): Promise<JsonValue<boolean>> {
      return new JsonValue(
        await this.subscriptions.setEnabled(caller, selection, isJsonObject(body) ? body.enabled : body),
      );
    }

    @Put('channelTypes')
    @TextBody()
    @ApiBody({
      description: 'A list, with or without quotes.',
      schema: { type: 'array', items: { type: 'string' }, example: ['EMAIL', 'SMS'] },
    })
    @Route("Set a subscription's channels", { body: SubscriptionView })
    setChannelTypes(
      @CurrentCaller() caller: Caller,
      @Selected() selection: Selection,
      @Body() text: string,
    ): Promise<SubscriptionView> {
      return this.subscriptions.setChannelTypes(caller, selection, text);
    }
  }
  return SubscriptionController;
}

export const OwnSubscriptionController = subscriptionController(
  'consumers/:consumerId/subscriptions/:subscriptionId',
  ['service', 'consumer'],
);
export const AnySubscriptionController = subscriptionController('subscriptions/:subscriptionId', ['admin']);
