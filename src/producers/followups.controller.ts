import { Body, Controller, Param, Post } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { SubmittedView } from '../approvals/approval.dto';
import { Allow } from '../auth/allow';
import { type Caller, CurrentCaller } from '../auth/caller';
import { FollowupInput } from '../followups/followup.dto';
import { IdempotencyKey } from '../notifications/idempotency';
import { Located } from '../platform/http/answers';
import { Describe } from '../platform/http/describe';
import { Id } from '../platform/http/input.pipe';
import { ReviewView } from '../review/review.dto';
import { RemarksService } from './remarks.service';

@ApiTags('Publishing')
@Controller('producers/:producerId/notifications/:notificationId/followups')
export class FollowupsController {
  constructor(private readonly remarks: RemarksService) {}

  @Post()
  @Allow('producer', 'sender')
  @Describe('Update or cancel a notification', {
    status: 202,
    body: SubmittedView,
    notes:
      'It goes to those who got the original, whatever their filters now say, and stops what is unsent of it.',
  })
  create(
    @CurrentCaller() caller: Caller,
    @Param('producerId') producerId: string,
    @Id('notification') id: string,
    @Body() input: FollowupInput,
    @IdempotencyKey() key?: string,
  ): Promise<Located<SubmittedView>> {
    return this.remarks.post([caller, producerId, id, input], key);
  }

  @Post('review')
  @Allow('producer', 'sender')
  @Describe('Show what a follow-up would send and to how many, and send nothing', { body: ReviewView })
  review(
    @CurrentCaller() caller: Caller,
    @Param('producerId') producerId: string,
    @Id('notification') id: string,
    @Body() input: FollowupInput,
  ): Promise<ReviewView> {
    return this.remarks.review([caller, producerId, id, input]);
  }
}
