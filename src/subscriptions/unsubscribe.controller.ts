import { Body, Controller, Get, Header, Param, Post } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { Allow } from '../auth/allow';
import { InertDocument } from '../platform/http/answers';
import { Describe, HTML_ANSWER } from '../platform/http/describe';
import { TextBody } from '../platform/http/request-body';
import { UnsubscribeService } from './unsubscribe.service';

@ApiTags('Subscriptions')
@Controller('unsubscribe/:token')
export class UnsubscribeController {
  constructor(private readonly service: UnsubscribeService) {}

  // Mail scanners follow links, so this only asks.
  @Get()
  @Allow('anyone')
  @Header('Cache-Control', 'no-store')
  @Describe('Ask whether to unsubscribe', HTML_ANSWER)
  ask(@Param('token') token: string): Promise<InertDocument> {
    return this.service.page(token);
  }

  @Post()
  @Allow('anyone')
  @TextBody()
  @Describe('Leave the topic that a message came from (RFC 8058)', {
    ...HTML_ANSWER,
    notes: 'The page that follows has a form that undoes it.',
  })
  unsubscribe(@Param('token') token: string, @Body() form?: string): Promise<InertDocument> {
    const undoId = new URLSearchParams(form).get('undo');
    return undoId === null ? this.service.unsubscribe(token) : this.service.undo(token, undoId);
  }
}
