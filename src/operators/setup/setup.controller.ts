import { Controller, Get } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { Allow } from '../../auth/allow';
import { Describe } from '../../platform/http/describe';
import { StepView } from './setup.dto';
import { SetupService } from './setup.service';

@ApiTags('Operators')
@Controller('admin/checklist')
export class SetupController {
  constructor(private readonly setup: SetupService) {}

  @Get()
  @Allow('viewer')
  @Describe('See what is still to set up', { body: [StepView] })
  checklist(): Promise<StepView[]> {
    return this.setup.checklist();
  }
}
