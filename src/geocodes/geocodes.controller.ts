import { Controller, Delete, Param, Put, Query } from '@nestjs/common';
import { ApiBody, ApiTags } from '@nestjs/swagger';
import { Allow } from '../auth/allow';
import { Describe } from '../platform/http/describe';
import { StreamedBody } from '../platform/http/request-body';
import { Upload, Uploaded } from '../platform/http/upload';
import { CodeSetImport } from './code-set-import';
import { CodeSetImportView, CodeSetQuery } from './geocode.dto';
import { GeocodesService } from './geocodes.service';

const EXAMPLE = {
  type: 'FeatureCollection',
  features: [
    {
      type: 'Feature',
      properties: { code: '46-250-12' },
      geometry: { type: 'Point', coordinates: [-0.4, 39.5] },
    },
  ],
};

@ApiTags('Code sets')
@Controller('admin/geocodes/:type')
export class GeocodesController {
  constructor(
    private readonly geocodes: GeocodesService,
    private readonly imports: CodeSetImport,
  ) {}

  @Put()
  @Allow('admin')
  @StreamedBody()
  @ApiBody({ description: 'A file of boundaries.', schema: { type: 'object', example: EXAMPLE } })
  @Describe('Import a code set, replacing the one of that name', {
    body: CodeSetImportView,
    notes:
      'Takes GeoJSON, a zipped Shapefile, a GeoPackage, KML, KMZ or WKT. Features that share a code are joined into one shape.',
  })
  import(
    @Param('type') type: string,
    @Query() query: CodeSetQuery,
    @Uploaded() upload: Upload,
  ): Promise<CodeSetImportView> {
    return upload.use((file) => this.imports.run(type, query, file));
  }

  @Delete()
  @Allow('admin')
  @Describe('Delete a code set that nobody subscribes by')
  delete(@Param('type') type: string): Promise<void> {
    return this.geocodes.delete(type);
  }
}
