import { Controller, Get } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { Allow } from '../auth/allow';
import { Describe } from '../platform/http/describe';
import { ProviderView } from './provider.dto';
import { ProvidersService } from './providers.service';

@ApiTags('Health')
@Controller('admin/providers')
export class ProvidersController {
  constructor(private readonly providers: ProvidersService) {}

  @Get()
  @Allow('viewer')
  @Describe("List each provider's state, pace, last error and backlog", { body: [ProviderView] })
  list(): Promise<ProviderView[]> {
    return this.providers.list();
  }
}
