import { Body, Controller, Delete, Get, Param, Post, Put, Query } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { Allow } from '../auth/allow';
import { type Caller, CurrentCaller } from '../auth/caller';
import { JsonValue, Located, Page } from '../platform/http/answers';
import { Describe } from '../platform/http/describe';
import { Id } from '../platform/http/input.pipe';
import { ConsumerFilter, ConsumerInput, ConsumerView, UsernameQuery } from './consumer.dto';
import { ConsumersService } from './consumers.service';

const LANGUAGE = { schema: { type: 'string', example: 'SPA' } };

@ApiTags('Consumers')
@Controller()
export class ConsumersController {
  constructor(private readonly consumers: ConsumersService) {}

  @Post('consumers')
  @Allow('service')
  @Describe('Register a consumer', { status: 201, body: ConsumerView })
  async create(@Body() input: ConsumerInput): Promise<Located<ConsumerView>> {
    const consumer = await this.consumers.create(input);
    return new Located(consumer, 'consumers', consumer.id);
  }

  @Get('consumers')
  @Allow('service', 'viewer')
  @Describe('Look a consumer up by username', { body: [ConsumerView] })
  named(@Query() { username }: UsernameQuery): Promise<ConsumerView[]> {
    return this.consumers.named(username);
  }

  @Get('consumers/:consumerId')
  @Allow('service', 'consumer', 'viewer')
  @Describe('Get a consumer', { body: ConsumerView })
  get(@Id('consumer') id: string): Promise<ConsumerView> {
    return this.consumers.get(id);
  }

  @Put('consumers/:consumerId')
  @Allow('service', 'consumer')
  @Describe('Replace a consumer', { body: ConsumerView })
  update(
    @CurrentCaller() caller: Caller,
    @Id('consumer') id: string,
    @Body() input: ConsumerInput,
  ): Promise<ConsumerView> {
    return this.consumers.update(caller, id, input);
  }

  @Delete('consumers/:consumerId')
  @Allow('service', 'consumer')
  @Describe('Erase a consumer, and stop their unsent deliveries')
  erase(@CurrentCaller() caller: Caller, @Id('consumer') id: string): Promise<void> {
    return this.consumers.erase(caller, id);
  }

  @Get('consumers/:consumerId/languageCode')
  @Allow('service', 'consumer', 'viewer')
  @Describe("Get a consumer's language", LANGUAGE)
  async language(@Id('consumer') id: string): Promise<JsonValue<string>> {
    return new JsonValue((await this.consumers.get(id)).languageCode);
  }

  @Put('consumers/:consumerId/languageCode=:languageCode')
  @Allow('service', 'consumer')
  @Describe("Set a consumer's language", LANGUAGE)
  async setLanguage(
    @CurrentCaller() caller: Caller,
    @Id('consumer') id: string,
    @Param('languageCode') code: string,
  ): Promise<JsonValue<string>> {
    return new JsonValue(await this.consumers.setLanguage(caller, id, code));
  }

  @Get('admin/consumers')
  @Allow('viewer')
  @Describe('List or search all consumers', { body: [ConsumerView] })
  list(@Query() filter: ConsumerFilter): Promise<Page<ConsumerView>> {
    return this.consumers.list(filter);
  }

  @Delete('admin/consumers')
  @Allow('admin')
  @Describe('Erase all consumers')
  eraseAll(@CurrentCaller() caller: Caller): Promise<void> {
    return this.consumers.eraseAll(caller);
  }
}
