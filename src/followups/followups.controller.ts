import { Body, Controller, Param, Post } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { Allow } from '../auth/allow';
import { type Caller, CurrentCaller } from '../auth/caller';
import { IdempotencyKey } from '../notifications/idempotency';
import { AcceptedView } from '../notifications/notification.dto';
import { answerTo } from '../notifications/publisher';
import { Located } from '../platform/http/answers';
import { Describe } from '../platform/http/describe';
import { Id } from '../platform/http/input.pipe';
import { FollowupInput } from './followup.dto';
import { FollowupsService } from './followups.service';

@ApiTags('Publishing')
@Controller('producers/:producerId/notifications/:notificationId/followups')
export class FollowupsController {
  constructor(private readonly followups: FollowupsService) {}

  @Post()
  @Allow('producer', 'sender')
  @Describe('Update or cancel a notification', {
    status: 202,
    body: AcceptedView,
    notes:
      'It goes to those who got the original, whatever their filters now say, and stops what is unsent of it.',
  })
  async create(
    @CurrentCaller() caller: Caller,
    @Param('producerId') producerId: string,
    @Id('notification') id: string,
    @Body() input: FollowupInput,
    @IdempotencyKey() key?: string,
  ): Promise<Located<AcceptedView>> {
    return answerTo(producerId, await this.followups.remark(caller, producerId, id, input, key));
  }
}
