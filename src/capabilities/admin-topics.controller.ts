import { Body, Controller, Delete, Get, Param, Post, Put, Query } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { Audited } from '../audit/audited';
import { Allow } from '../auth/allow';
import { Located, Page, PageQuery } from '../platform/http/answers';
import { Describe } from '../platform/http/describe';
import { TopicInput, TopicView } from './topic.dto';
import { topicSubject } from './topic-subject';
import { TopicsService } from './topics.service';

@ApiTags('Topics')
@Controller('admin/topics')
export class AdminTopicsController {
  constructor(private readonly topics: TopicsService) {}

  @Post()
  @Allow('admin')
  @Audited('topic.create', topicSubject)
  @Describe('Register a topic', { status: 201, body: TopicView })
  async create(@Body() input: TopicInput): Promise<Located<TopicView>> {
    const topic = await this.topics.create(undefined, input);
    return new Located(topic, 'admin', 'topics', topic.id);
  }

  @Get()
  @Allow('viewer')
  @Describe('List all topics, with their templates', { body: [TopicView] })
  list(@Query() page: PageQuery): Promise<Page<TopicView>> {
    return this.topics.list(undefined, page);
  }

  @Get(':topic')
  @Allow('viewer')
  @Describe('Get a topic by its id or URL-encoded name', { body: TopicView })
  get(@Param('topic') topic: string): Promise<TopicView> {
    return this.topics.get(undefined, topic);
  }

  @Put(':topic')
  @Allow('admin')
  @Audited('topic.change', topicSubject)
  @Describe('Replace a topic, unless that would break a subscription', { body: TopicView })
  update(@Param('topic') topic: string, @Body() input: TopicInput): Promise<TopicView> {
    return this.topics.update(undefined, topic, input);
  }

  @Delete(':topic')
  @Allow('admin')
  @Audited('topic.delete', ({ topic }) => ({ type: 'topic', topic }))
  @Describe('Delete a topic that nobody subscribes to')
  delete(@Param('topic') topic: string): Promise<void> {
    return this.topics.delete(undefined, topic);
  }
}
