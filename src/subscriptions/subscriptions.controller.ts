import { Body, Controller, Delete, Get, Post, Query } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { Allow } from '../auth/allow';
import { type Caller, CurrentCaller } from '../auth/caller';
import { Located, Page, PageQuery } from '../platform/http/answers';
import { Describe } from '../platform/http/describe';
import { Id } from '../platform/http/input.pipe';
import { LargeBody } from '../platform/http/request-body';
import {
  AnyonesSubscriptionInput,
  SubscriptionFilter,
  SubscriptionInput,
  SubscriptionView,
} from './subscription.dto';
import { SubscriptionsService } from './subscriptions.service';

const OWN = 'consumers/:consumerId/subscriptions';
const EVERYONES = ['subscriptions', 'admin/consumers/subscriptions'];

@ApiTags('Subscriptions')
@Controller()
export class SubscriptionsController {
  constructor(private readonly subscriptions: SubscriptionsService) {}

  @Post(OWN)
  @Allow('service', 'consumer')
  @LargeBody()
  @Describe('Subscribe a consumer to a topic', { status: 201, body: SubscriptionView })
  async create(
    @CurrentCaller() caller: Caller,
    @Id('consumer') consumerId: string,
    @Body() input: SubscriptionInput,
  ): Promise<Located<SubscriptionView>> {
    const subscription = await this.subscriptions.create(caller, consumerId, input);
    return new Located(subscription, 'consumers', subscription.consumerId, 'subscriptions', subscription.id);
  }

  @Get(OWN)
  @Allow('service', 'consumer', 'viewer')
  @Describe("List a consumer's subscriptions", { body: [SubscriptionView] })
  list(
    @Id('consumer') consumerId: string,
    @Query() filter: SubscriptionFilter,
    @Query() page: PageQuery,
  ): Promise<Page<SubscriptionView>> {
    return this.subscriptions.list({ consumerId, filter }, page);
  }

  @Delete(OWN)
  @Allow('service', 'consumer')
  @Describe("Delete those of a consumer's subscriptions that match")
  delete(@Id('consumer') consumerId: string, @Query() filter: SubscriptionFilter): Promise<void> {
    return this.subscriptions.delete({ consumerId, filter });
  }

  @Post('subscriptions')
  @Allow('admin')
  @LargeBody()
  @Describe('Subscribe the consumer that the body names', { status: 201, body: SubscriptionView })
  createForAnyone(
    @CurrentCaller() caller: Caller,
    @Body() input: AnyonesSubscriptionInput,
  ): Promise<Located<SubscriptionView>> {
    return this.create(caller, input.consumerId, input);
  }

  @Get(EVERYONES)
  @Allow('viewer')
  @Describe("List everyone's subscriptions", { body: [SubscriptionView] })
  listEveryones(
    @Query() filter: SubscriptionFilter,
    @Query() page: PageQuery,
  ): Promise<Page<SubscriptionView>> {
    return this.subscriptions.list({ filter }, page);
  }

  @Delete(EVERYONES)
  @Allow('admin')
  @Describe("Delete those of everyone's subscriptions that match")
  deleteEveryones(@Query() filter: SubscriptionFilter): Promise<void> {
    return this.subscriptions.delete({ filter });
  }
}
