import { Controller, Post, Query } from '@nestjs/common';
import { ApiBody, ApiTags } from '@nestjs/swagger';
import { Allow } from '../auth/allow';
import { Describe } from '../platform/http/describe';
import { StreamedBody } from '../platform/http/request-body';
import { Upload, Uploaded } from '../platform/http/upload';
import { CodeSetImport } from './code-set-import';
import { BoundaryFileQuery, FileColumnsView } from './geocode.dto';

const EXAMPLE = {
  type: 'Feature',
  properties: { code: '46-250-12' },
  geometry: { type: 'Point', coordinates: [-0.4, 39.5] },
};

@ApiTags('Code sets')
@Controller('admin/geocodes/columns')
export class FileColumnsController {
  constructor(private readonly imports: CodeSetImport) {}

  @Post()
  @Allow('admin')
  @StreamedBody()
  @ApiBody({ description: 'A file of boundaries.', schema: { type: 'object', example: EXAMPLE } })
  @Describe('List the properties in a file of boundaries', {
    body: FileColumnsView,
    notes: 'For choosing `codeProperty` before an import. Nothing is stored.',
  })
  list(@Query() query: BoundaryFileQuery, @Uploaded() upload: Upload): Promise<FileColumnsView> {
    return upload.use((file) => this.imports.columnsOf(query, file));
  }
}
