import { Controller, Get, Post, Query } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { Allow } from '../../auth/allow';
import { NamePageQuery, Page } from '../../platform/http/answers';
import { Describe } from '../../platform/http/describe';
import { StrictFilters } from '../../platform/http/input.interceptor';
import { DisabledAddressView, DisabledFilter, EnabledView, EnablingQuery } from './disabled-addresses.dto';
import { DisabledAddressesService } from './disabled-addresses.service';

@ApiTags('Consumers')
@Controller('admin/addresses')
export class DisabledAddressesController {
  constructor(private readonly addresses: DisabledAddressesService) {}

  @Get('disabled')
  @Allow('viewer')
  @Describe("List everyone's disabled addresses, and why they are", { body: [DisabledAddressView] })
  list(@Query() filter: DisabledFilter, @Query() page: NamePageQuery): Promise<Page<DisabledAddressView>> {
    return this.addresses.list(filter, page);
  }

  @Post('enable')
  @Allow('admin')
  @StrictFilters()
  @Describe('Enable the matching addresses that a provider refused', {
    body: EnabledView,
    notes:
      'Give at least one filter, and try `dryRun` first. An address that is unconfirmed, was turned off on purpose, ' +
      'or whose owner opted out stays disabled. Nothing is sent again: use `POST /admin/deliveries/resend` for that.',
  })
  enable(@Query() query: EnablingQuery): Promise<EnabledView> {
    return this.addresses.enable(query);
  }
}
