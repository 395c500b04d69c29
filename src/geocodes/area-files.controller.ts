import { Controller, Post, Query, Req } from '@nestjs/common';
import { ApiBody, ApiConsumes, ApiTags } from '@nestjs/swagger';
import type { Request } from 'express';
import { Allow, ChecksOwner } from '../auth/allow';
import { callerNameOf } from '../platform/http/caller-name';
import { Describe } from '../platform/http/describe';
import { StreamedBody } from '../platform/http/request-body';
import { Upload, Uploaded } from '../platform/http/upload';
import { LIMITS } from '../platform/limits';
import { AreaFilesService } from './area-files.service';
import { BoundaryFileQuery, ConvertedAreasView } from './geocode.dto';

const EXAMPLE = 'SRID=25830;POLYGON ((723000 4364000, 723400 4364000, 723400 4364300, 723000 4364000))';

@ApiTags('Subscriptions')
@Controller('areas')
export class AreaFilesController {
  constructor(private readonly files: AreaFilesService) {}

  @Post('convert')
  @Allow('service', 'consumer', 'sender')
  // It reads and writes nobody's data, so there is no owner.
  @ChecksOwner()
  @StreamedBody()
  @ApiConsumes('text/plain')
  @ApiBody({ description: 'A file of boundaries.', schema: { type: 'string', example: EXAMPLE } })
  @Describe('Turn a file of boundaries into areas', {
    body: ConvertedAreasView,
    notes: 'Takes GeoJSON, a zipped Shapefile, a GeoPackage, KML, KMZ or WKT. Nothing is stored.',
  })
  convert(
    @Query() query: BoundaryFileQuery,
    @Uploaded() upload: Upload,
    @Req() request: Request,
  ): Promise<ConvertedAreasView> {
    return upload.use((file) => this.files.convert(callerNameOf(request), query, file), LIMITS.areaFileBytes);
  }
}
