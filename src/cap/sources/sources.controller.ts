import { Body, Controller, Delete, Get, Post, Put, Query } from '@nestjs/common';
import { ApiBody, ApiTags } from '@nestjs/swagger';
import { Audited } from '../../audit/audited';
import { Allow } from '../../auth/allow';
import { type Caller, CurrentCaller } from '../../auth/caller';
import { Located, Page, PageQuery } from '../../platform/http/answers';
import { Describe } from '../../platform/http/describe';
import { Id } from '../../platform/http/input.pipe';
import { PresetView, SourceInput, SourceView } from './source.dto';
import { SourcesService } from './sources.service';
import { withoutUrlSecrets } from './without-url-secrets';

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
  @Audited('source.create', (_, { id, name }: SourceView) => ({ type: 'source', id, name }))
  @ApiBody(BODY)
  @Describe("Register an agency's preset, or a URL, to poll for alerts", { status: 201, body: SourceView })
  create(@Body() input: SourceInput): Promise<Located<SourceView>> {
    return this.sources.create(input);
  }

  @Get()
  @Allow('viewer')
  @Describe('List the CAP sources', { body: [SourceView] })
  async list(@CurrentCaller() caller: Caller, @Query() page: PageQuery): Promise<Page<SourceView>> {
    return (await this.sources.list(page)).map((source) => withoutUrlSecrets(caller, source));
  }

  @Get('presets')
  @Allow('viewer')
  @Describe("List the presets for agencies' feeds", { body: [PresetView] })
  presets(): PresetView[] {
    return this.sources.presets();
  }

  @Get(':sourceId')
  @Allow('viewer')
  @Describe('Get a CAP source, with its health', { body: SourceView })
  async get(@CurrentCaller() caller: Caller, @Id('source') id: string): Promise<SourceView> {
    return withoutUrlSecrets(caller, await this.sources.get(id));
  }

  @Put(':sourceId')
  @Allow('admin')
  @Audited('source.change', (_, { id, name }: SourceView) => ({ type: 'source', id, name }))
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
  @Audited('source.delete', ({ sourceId }) => ({ type: 'source', id: sourceId }))
  @Describe('Delete a CAP source, and keep its alerts')
  delete(@Id('source') id: string): Promise<void> {
    return this.sources.delete(id);
  }
}
