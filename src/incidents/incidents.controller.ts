import { Body, Controller, Delete, Param, Post } from '@nestjs/common';
import { ApiBody, ApiTags } from '@nestjs/swagger';
import { Audited } from '../audit/audited';
import { Allow, Needs } from '../auth/allow';
import { type Caller, CurrentCaller } from '../auth/caller';
import { Located } from '../platform/http/answers';
import { LargeBody } from '../platform/http/request-body';
import { CreatedIncidentView, DeletedView, IncidentView } from './incident-views';
import { INCIDENT_EXAMPLE, IncidentInput } from './incident.dto';
import { IncidentsService } from './incidents.service';
import { DescribeMoxie } from './moxie.filter';

const BODY = { type: IncidentInput, examples: { plain: { value: INCIDENT_EXAMPLE } } };

@ApiTags('Incidents')
@Controller('notifications')
export class IncidentsController {
  constructor(private readonly incidents: IncidentsService) {}

  @Post()
  @Allow('producer')
  @Audited('incident.create', (_, { ident }: CreatedIncidentView) => ({ type: 'incident', id: ident }))
  @Needs('incidents')
  @LargeBody()
  @ApiBody(BODY)
  @DescribeMoxie('Post an incident on the public board', { status: 201, body: CreatedIncidentView })
  create(@CurrentCaller() caller: Caller, @Body() body: unknown): Promise<Located<CreatedIncidentView>> {
    return this.incidents.create(caller, body);
  }

  @Post(':incidentId')
  @Allow('producer')
  @Audited('incident.change', ({ incidentId }) => ({ type: 'incident', id: incidentId }))
  @Needs('incidents')
  @LargeBody()
  @ApiBody(BODY)
  @DescribeMoxie('Change an incident', {
    body: IncidentView,
    notes: 'What is left out stays. With a topic, new words go to its subscribers as an update.',
  })
  update(
    @CurrentCaller() caller: Caller,
    @Param('incidentId') ident: string,
    @Body() body: unknown,
  ): Promise<Located<IncidentView>> {
    return this.incidents.update(caller, ident, body);
  }

  @Delete(':incidentId')
  @Allow('producer')
  @Audited('incident.delete', ({ incidentId }) => ({ type: 'incident', id: incidentId }))
  @Needs('incidents')
  @DescribeMoxie('Delete an incident', {
    body: DeletedView,
    notes: 'Stops what is unsent of it and its pushes, and tells nobody.',
  })
  delete(@CurrentCaller() caller: Caller, @Param('incidentId') ident: string): Promise<DeletedView> {
    return this.incidents.delete(caller, ident);
  }
}
