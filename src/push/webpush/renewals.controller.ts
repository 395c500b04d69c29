import { Body, Controller, Ip, Post } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { Allow } from '../../auth/allow';
import { Describe } from '../../platform/http/describe';
import { Id } from '../../platform/http/input.pipe';
import { Renewal, RenewalToken, RenewalTokenRequest } from './renewal.dto';
import { RenewalsService } from './renewals.service';

@ApiTags('Push')
@Controller()
export class RenewalsController {
  constructor(private readonly renewals: RenewalsService) {}

  @Post('consumers/:consumerId/addresses/renewal-token')
  @Allow('service', 'consumer')
  @Describe("Get the token with which a service worker replaces a browser's subscription", {
    body: RenewalToken,
  })
  issue(@Id('consumer') id: string, @Body() { endpoint }: RenewalTokenRequest): Promise<RenewalToken> {
    return this.renewals.issue(id, endpoint);
  }

  @Post('renew/webpush')
  @Allow('anyone')
  @Describe("Replace a consumer's browser subscription", {
    body: RenewalToken,
    notes: 'The response has the token for the next time. Calls are limited by network address.',
  })
  renew(@Body() renewal: Renewal, @Ip() ip: string): Promise<RenewalToken> {
    return this.renewals.renew(renewal, ip);
  }
}
