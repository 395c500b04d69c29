import { Body, Controller, Delete, Get, Param, Post, Put, Query } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { Audited } from '../audit/audited';
import { Allow, Needs } from '../auth/allow';
import { Located, Page, PageQuery } from '../platform/http/answers';
import { Describe } from '../platform/http/describe';
import { TopicInput, TopicView } from './topic.dto';
import { topicSubject } from './topic-subject';
import { TopicsService } from './topics.service';

@ApiTags('Topics')
@Controller('producers/:producerId/topics')
export class ProducerTopicsController {
  constructor(private readonly topics: TopicsService) {}

  @Post()
  @Allow('producer')
  @Audited('topic.create', topicSubject)
  @Needs('notify')
  @Describe("Register a topic of the producer's own", { status: 201, body: TopicView })
  async create(@Param('producerId') owner: string, @Body() input: TopicInput): Promise<Located<TopicView>> {
    const topic = await this.topics.create(owner, input);
    return new Located(topic, 'producers', owner, 'topics', topic.id);
  }

  @Get()
  @Allow('producer', 'viewer')
  @Describe("List the producer's own topics", { body: [TopicView] })
  list(@Param('producerId') owner: string, @Query() page: PageQuery): Promise<Page<TopicView>> {
    return this.topics.list(owner, page);
  }

  @Get(':topic')
  @Allow('producer', 'viewer')
  @Describe('Get an own topic by its id or URL-encoded name', { body: TopicView })
  get(@Param('producerId') owner: string, @Param('topic') topic: string): Promise<TopicView> {
    return this.topics.get(owner, topic);
  }

  @Put(':topic')
  @Allow('producer')
  @Audited('topic.change', topicSubject)
  @Needs('notify')
  @Describe('Replace an own topic, unless that would break a subscription', { body: TopicView })
  update(
    @Param('producerId') owner: string,
    @Param('topic') topic: string,
    @Body() input: TopicInput,
  ): Promise<TopicView> {
    return this.topics.update(owner, topic, input);
  }

  @Delete(':topic')
  @Allow('producer')
  @Audited('topic.delete', ({ topic }) => ({ type: 'topic', topic }))
  @Needs('notify')
  @Describe('Delete an own topic that nobody subscribes to')
  delete(@Param('producerId') owner: string, @Param('topic') topic: string): Promise<void> {
    return this.topics.delete(owner, topic);
  }
}
