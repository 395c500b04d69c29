import { Controller, Get, Query } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { Allow } from '../auth/allow';
import type { Page } from '../platform/http/answers';
import { Describe } from '../platform/http/describe';
import { Audit } from './audit';
import { AuditEntryView, AuditFilter } from './audit.dto';

@ApiTags('Operators')
@Controller('admin/audit')
export class AuditController {
  constructor(private readonly audit: Audit) {}

  @Get()
  @Allow('viewer')
  @Describe('List who did what, newest first', { body: [AuditEntryView] })
  list(@Query() filter: AuditFilter): Promise<Page<AuditEntryView>> {
    return this.audit.list(filter);
  }
}
