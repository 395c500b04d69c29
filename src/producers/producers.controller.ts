import { Body, Controller, Delete, Get, Param, Post, Put, Query } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { Audited } from '../audit/audited';
import { Allow } from '../auth/allow';
import { Located, NamePageQuery, Page } from '../platform/http/answers';
import { Describe } from '../platform/http/describe';
import {
  IssuedKeyView,
  KeyInput,
  NewProducerView,
  ProducerInput,
  ProducerSettings,
  ProducerView,
} from './producer.dto';
import { ProducersService } from './producers.service';

@ApiTags('Producers')
@Controller('admin/producers')
export class ProducersController {
  constructor(private readonly producers: ProducersService) {}

  @Post()
  @Allow('admin')
  @Audited('producer.create', (_, { id, topics, scopes }: ProducerView) => ({
    type: 'producer',
    id,
    topics,
    scopes,
  }))
  @Describe('Register a producer, with its first key', { status: 201, body: NewProducerView })
  async create(@Body() input: ProducerInput): Promise<Located<NewProducerView>> {
    return new Located(await this.producers.create(input), 'admin', 'producers', input.id);
  }

  @Get()
  @Allow('viewer')
  @Describe('List producers', { body: [ProducerView] })
  list(@Query() page: NamePageQuery): Promise<Page<ProducerView>> {
    return this.producers.list(page);
  }

  @Get(':producerId')
  @Allow('viewer')
  @Describe('Get a producer', { body: ProducerView })
  get(@Param('producerId') id: string): Promise<ProducerView> {
    return this.producers.get(id);
  }

  @Put(':producerId')
  @Allow('admin')
  @Audited('producer.change', (_, { id, topics, scopes }: ProducerView) => ({
    type: 'producer',
    id,
    topics,
    scopes,
  }))
  @Describe("Change a producer's name, topics or scopes", { body: ProducerView })
  update(@Param('producerId') id: string, @Body() input: ProducerSettings): Promise<ProducerView> {
    return this.producers.update(id, input);
  }

  @Delete(':producerId')
  @Allow('admin')
  @Audited('producer.delete', ({ producerId }) => ({ type: 'producer', id: producerId }))
  @Describe('Delete a producer and its keys. Its notifications and topics stay')
  delete(@Param('producerId') id: string): Promise<void> {
    return this.producers.delete(id);
  }

  @Post(':producerId/keys')
  @Allow('admin')
  @Audited('key.create', ({ producerId }, { keyId }: IssuedKeyView) => ({
    type: 'producer',
    id: producerId,
    keyId,
  }))
  @Describe('Add a key, to rotate to', { status: 201, body: IssuedKeyView })
  async addKey(@Param('producerId') id: string, @Body() input: KeyInput): Promise<Located<IssuedKeyView>> {
    const key = await this.producers.addKey(id, input);
    return new Located(key, 'admin', 'producers', id, 'keys', key.keyId);
  }

  @Delete(':producerId/keys/:keyId')
  @Allow('admin')
  @Audited('key.revoke', ({ producerId, keyId }) => ({ type: 'producer', id: producerId, keyId }))
  @Describe('Revoke a key')
  deleteKey(@Param('producerId') id: string, @Param('keyId') keyId: string): Promise<void> {
    return this.producers.deleteKey(id, keyId);
  }
}
