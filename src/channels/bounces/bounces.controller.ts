import { Controller, Post, Req } from '@nestjs/common';
import { ApiBody, ApiConsumes, ApiTags } from '@nestjs/swagger';
import type { Request } from 'express';
import { Allow } from '../../auth/allow';
import { Describe } from '../../platform/http/describe';
import { BytesBody } from '../../platform/http/request-body';
import { BounceView } from './bounce.dto';
import { BouncesService } from './bounces.service';

const EXAMPLE = `Content-Type: multipart/report; report-type=delivery-status; boundary=b

--b
Content-Type: message/delivery-status

Reporting-MTA: dns; mail.example.org
Original-Envelope-Id: 01b8dac5-b400-7c3e-9a41-5f0e6d2c7b18

Final-Recipient: rfc822; grower@example.org
Action: failed
Status: 5.1.1
--b--
`;

@ApiTags('Channels')
@Controller('channels/email/bounces')
export class BouncesController {
  constructor(private readonly bounces: BouncesService) {}

  @Post()
  @Allow('service')
  @BytesBody()
  @ApiConsumes('message/rfc822')
  @ApiBody({ schema: { type: 'string', example: EXAMPLE } })
  @Describe('Hand in a bounce or a spam complaint, as the mail server received it', { body: BounceView })
  take(@Req() request: Request): Promise<BounceView> {
    return this.bounces.take(request.body as Buffer);
  }
}
