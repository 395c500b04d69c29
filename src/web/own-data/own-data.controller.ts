import { pipeline } from 'node:stream/promises';
import { Controller, Get, Header, Post, Res } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import type { Response } from 'express';
import { Audited } from '../../audit/audited';
import { Allow } from '../../auth/allow';
import { codeOf } from '../../platform/errors/caught';
import { Located } from '../../platform/http/answers';
import { Describe } from '../../platform/http/describe';
import { Id } from '../../platform/http/input.pipe';
import { ExportService } from './export.service';
import { FeedLinkService, FeedLinkView } from './feed-link.service';

const EXPORT_EXAMPLE = {
  exportedAt: '2030-01-15T06:00:00.000Z',
  consumer: { username: 'grower@example.org' },
  ...{
    subscriptions: [],
    unsubscribedTopics: [],
    inbox: [],
    systemNotifications: [],
    deliveries: [],
    tokens: [],
  },
};

@ApiTags('Consumers')
@Controller('consumers/:consumerId')
export class OwnDataController {
  constructor(
    private readonly exports: ExportService,
    private readonly feedLinks: FeedLinkService,
  ) {}

  @Get('export')
  @Allow('service', 'consumer')
  @Audited('people.export', ({ consumerId }) => ({ type: 'consumer', id: consumerId }))
  @Header('Cache-Control', 'no-store')
  @Describe('Export all that is kept about a consumer', {
    schema: { type: 'object', example: EXPORT_EXAMPLE },
  })
  async export(@Id('consumer') consumerId: string, @Res() response: Response): Promise<void> {
    const parts = await this.exports.export(consumerId);
    await pipeline(parts, response.attachment('tocsin-data.json')).catch((error: unknown) => {
      const hasCallerLeft = codeOf(error) === 'ERR_STREAM_PREMATURE_CLOSE';
      if (!hasCallerLeft) throw error;
    });
  }

  @Post('feed-link')
  @Allow('service', 'consumer')
  @Audited('token.create', ({ consumerId }) => ({ type: 'consumer', id: consumerId }))
  @Header('Cache-Control', 'no-store')
  @Describe('Make a link for a feed reader, revoking the one before', { status: 201, body: FeedLinkView })
  async feedLink(@Id('consumer') consumerId: string): Promise<Located<FeedLinkView>> {
    const link = await this.feedLinks.replace(consumerId);
    return new Located(link, 'consumers', consumerId, 'tokens', link.id);
  }
}
