import { Body, Controller, Delete, Param, Post } from '@nestjs/common';
import { ApiBody, ApiTags } from '@nestjs/swagger';
import { Audited } from '../audit/audited';
import { Allow, Needs } from '../auth/allow';
import { type Caller, CurrentCaller } from '../auth/caller';
import { Located } from '../platform/http/answers';
import { CreatedFollowupView, DeletedView, IncidentFollowupView } from './incident-views';
import { FOLLOWUP_EXAMPLE, IncidentFollowupInput } from './incident.dto';
import { DescribeMoxie } from './moxie.filter';
import { RemarksService } from './remarks.service';

const BODY = { type: IncidentFollowupInput, examples: { plain: { value: FOLLOWUP_EXAMPLE } } };

@ApiTags('Incidents')
@Controller('notifications/:incidentId/followup')
export class RemarksController {
  constructor(private readonly remarks: RemarksService) {}

  @Post()
  @Allow('producer')
  @Audited('incident.change', ({ incidentId }) => ({ type: 'incident', id: incidentId }))
  @Needs('incidents')
  @ApiBody(BODY)
  @DescribeMoxie('Add a follow-up to an incident', {
    status: 201,
    body: CreatedFollowupView,
    notes: 'With a topic, it also goes to those who got the incident. It is never pushed to all devices.',
  })
  create(
    @CurrentCaller() caller: Caller,
    @Param('incidentId') ident: string,
    @Body() body: unknown,
  ): Promise<Located<CreatedFollowupView>> {
    return this.remarks.create(caller, ident, body);
  }

  @Post(':followupId')
  @Allow('producer')
  @Audited('incident.change', ({ incidentId }) => ({ type: 'incident', id: incidentId }))
  @Needs('incidents')
  @ApiBody(BODY)
  @DescribeMoxie("Change an incident's follow-up", { body: IncidentFollowupView })
  update(
    @CurrentCaller() caller: Caller,
    @Param('incidentId') ident: string,
    @Param('followupId') id: string,
    @Body() body: unknown,
  ): Promise<Located<IncidentFollowupView>> {
    return this.remarks.update(caller, ident, id, body);
  }

  @Delete(':followupId')
  @Allow('producer')
  @Audited('incident.change', ({ incidentId }) => ({ type: 'incident', id: incidentId }))
  @Needs('incidents')
  @DescribeMoxie("Delete an incident's follow-up", { body: DeletedView })
  delete(
    @CurrentCaller() caller: Caller,
    @Param('incidentId') ident: string,
    @Param('followupId') id: string,
  ): Promise<DeletedView> {
    return this.remarks.delete(caller, ident, id);
  }
}
