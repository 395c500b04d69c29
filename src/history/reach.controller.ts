import { Controller, Get, Header, Query, Req } from '@nestjs/common';
import { ApiProduces, ApiTags } from '@nestjs/swagger';
import type { Request } from 'express';
import { Audited } from '../audit/audited';
import { Allow } from '../auth/allow';
import { Download, type Page } from '../platform/http/answers';
import { Describe } from '../platform/http/describe';
import { Id } from '../platform/http/input.pipe';
import { PeopleQuery, PersonView } from './reach.dto';
import { ReachService } from './reach.service';

@ApiTags('History')
@Controller('admin/notifications/:notificationId/people')
export class ReachController {
  constructor(private readonly reach: ReachService) {}

  @Get()
  @Allow('viewer')
  @Audited('people.export', ({ notificationId }, answer) =>
    answer instanceof Download ? { type: 'notification', id: notificationId } : undefined,
  )
  @Header('Vary', 'Accept')
  @ApiProduces('application/json', 'text/csv')
  @Describe('List who was reached, who still waits and who was not reached', {
    body: [PersonView],
    notes: 'With `Accept: text/csv` the whole list comes as one file.',
  })
  list(
    @Id('notification') id: string,
    @Query() query: PeopleQuery,
    @Req() request: Request,
  ): Promise<Page<PersonView> | Download> {
    return this.reach.people(id, query, request.accepts('json', 'csv') === 'csv');
  }
}
