import { Body, Controller, Delete, Get, Post, Put, Query } from '@nestjs/common';
import { ApiBody, ApiTags } from '@nestjs/swagger';
import { Allow } from '../../auth/allow';
import { Located, Page, PageQuery } from '../../platform/http/answers';
import { Describe } from '../../platform/http/describe';
import { Id } from '../../platform/http/input.pipe';
import { PresetView, SourceInput, SourceView } from './source.dto';
import { SourcesService } from './sources.service';

const BODY = {
  type: SourceInput,
  examples: {
    'Any feed': { value: { url: 'https://alerts.example.org/cap.atom' } },
    "An agency's preset": { value: { preset: 'nws', region: 'AL' } },
  },
};

@ApiTags('CAP')
@Controller('admin/cap-sources')
export class CapSourcesController {
  constructor(private readonly sources: SourcesService) {}

  @Post()
  @Allow('admin')
  @ApiBody(BODY)
  @Describe("Register an agency's preset, or a URL, to poll for alerts", { status: 201, body: SourceView })
  create(@Body() input: SourceInput): Promise<Located<SourceView>> {
    return this.sources.create(input);
  }

  @Get()
  @Allow('admin')
  @Describe('List the CAP sources', { body: [SourceView] })
  list(@Query() page: PageQuery): Promise<Page<SourceView>> {
    return this.sources.list(page);
  }

  @Get('presets')
  @Allow('admin')
  @Describe("List the presets for agencies' feeds", { body: [PresetView] })
  presets(): PresetView[] {
    return this.sources.presets();
  }

  @Get(':sourceId')
  @Allow('admin')
  @Describe('Get a CAP source, with its health', { body: SourceView })
  get(@Id('source') id: string): Promise<SourceView> {
    return this.sources.get(id);
  }

  @Put(':sourceId')
  @Allow('admin')
  @ApiBody(BODY)
  @Describe('Change a CAP source', { body: SourceView })
  update(@Id('source') id: string, @Body() input: SourceInput): Promise<SourceView> {
    return this.sources.update(id, input);
  }

  @Post(':sourceId/poll')
  @Allow('admin')
  @Describe('Poll a CAP source now, and retry its failed entries', { status: 202, body: SourceView })
  poll(@Id('source') id: string): Promise<SourceView> {
    return this.sources.pollNow(id);
  }

  @Delete(':sourceId')
  @Allow('admin')
  @Describe('Delete a CAP source, and keep its alerts')
  delete(@Id('source') id: string): Promise<void> {
    return this.sources.delete(id);
  }
}
