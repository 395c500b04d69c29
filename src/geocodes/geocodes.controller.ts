import { Controller, Delete, Param, Put, Query } from '@nestjs/common';
import { ApiBody, ApiConsumes, ApiTags } from '@nestjs/swagger';
import { Audited } from '../audit/audited';
import { Allow } from '../auth/allow';
import { Describe } from '../platform/http/describe';
import { StreamedBody } from '../platform/http/request-body';
import { Upload, Uploaded } from '../platform/http/upload';
import { LIMITS } from '../platform/limits';
import { AliasImport } from './alias-import';
import { CodeSetImport } from './code-set-import';
import { AliasImportView, CodeSetImportView, CodeSetQuery } from './geocode.dto';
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

const ALIASES_EXAMPLE = 'CODE,ALIAS_CODE,ALIAS_TYPE\n46-250-12,12,PLOT\n';

@ApiTags('Code sets')
@Controller('admin/geocodes/:type')
export class GeocodesController {
  constructor(
    private readonly geocodes: GeocodesService,
    private readonly imports: CodeSetImport,
    private readonly aliases: AliasImport,
  ) {}

  @Put()
  @Allow('admin')
  @Audited('places.change', ({ type }) => ({ type: 'code-set', id: type }))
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

  @Put('aliases')
  @Allow('admin')
  @Audited('places.change', ({ type }) => ({ type: 'code-set', id: type }))
  @StreamedBody()
  @ApiConsumes('text/csv')
  @ApiBody({ description: 'A table of aliases.', schema: { type: 'string', example: ALIASES_EXAMPLE } })
  @Describe("Import other codes for a code set's shapes", {
    body: AliasImportView,
    notes:
      'Takes a CSV with the headings CODE, ALIAS_CODE and ALIAS_TYPE, and replaces the aliases that were imported for this set.',
  })
  importAliases(@Param('type') type: string, @Uploaded() upload: Upload): Promise<AliasImportView> {
    return upload.use((file) => this.aliases.run(type, file), LIMITS.largeBodyBytes);
  }

  @Delete()
  @Allow('admin')
  @Audited('places.change', ({ type }) => ({ type: 'code-set', id: type }))
  @Describe('Delete a code set that nobody subscribes by')
  delete(@Param('type') type: string): Promise<void> {
    return this.geocodes.delete(type);
  }
}
