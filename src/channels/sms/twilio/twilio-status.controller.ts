import { Body, Controller, Headers, Post } from '@nestjs/common';
import { ApiBody, ApiConsumes, ApiTags } from '@nestjs/swagger';
import { Allow } from '../../../auth/allow';
import { Describe } from '../../../platform/http/describe';
import { Id } from '../../../platform/http/input.pipe';
import { TextBody } from '../../../platform/http/request-body';
import { FORM } from '../../provider-http';
import { STATUS_PATH } from './twilio-protocol';
import { TwilioStatusService } from './twilio-status.service';

const FIELDS = {
  MessageSid: { type: 'string', example: 'SM00000000000000000000000000000000' },
  MessageStatus: { type: 'string', example: 'undelivered' },
  ErrorCode: { type: 'string', example: '30003' },
};

@ApiTags('Channels')
@Controller(STATUS_PATH)
export class TwilioStatusController {
  constructor(private readonly statuses: TwilioStatusService) {}

  @Post(':deliveryId')
  @Allow('anyone')
  @TextBody()
  @ApiConsumes(FORM)
  @ApiBody({ schema: { type: 'object', properties: FIELDS } })
  @Describe("Take Twilio's signed report on an SMS")
  take(
    @Id('delivery') id: string,
    @Body() body: string,
    @Headers('X-Twilio-Signature') signature?: string,
  ): Promise<void> {
    return this.statuses.take(id, body, signature);
  }
}
