import { Controller, Get, Query, Res } from '@nestjs/common';
import { ApiProduces, ApiTags } from '@nestjs/swagger';
import type { Response } from 'express';
import type { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { Allow } from '../../auth/allow';
import { type Caller, CurrentCaller } from '../../auth/caller';
import { codeOf } from '../../platform/errors/caught';
import { Describe } from '../../platform/http/describe';
import { type ExportFormat, ExportQuery, MEDIA_TYPES } from './export.dto';
import { ExportService } from './export.service';

const PATIENCE_WITH_READER_MS = 60_000;

async function download(file: Readable, format: ExportFormat, response: Response): Promise<void> {
  response.attachment(`people.${format}`).setHeader('Cache-Control', 'no-store');
  response.setTimeout(PATIENCE_WITH_READER_MS, () => response.destroy());
  try {
    await pipeline(file, response);
  } catch (error) {
    // The reader has left. On any other error the broken connection tells them that the file is not whole.
    if (codeOf(error) !== 'ERR_STREAM_PREMATURE_CLOSE') throw error;
  }
}

@ApiTags('Consumers')
@Controller('admin/consumers/export')
export class ExportController {
  constructor(private readonly exports: ExportService) {}

  @Get()
  @Allow('admin')
  @ApiProduces(MEDIA_TYPES.csv, MEDIA_TYPES.xlsx)
  @Describe('Export consumers and their subscriptions as CSV or XLSX', {
    mediaType: MEDIA_TYPES.csv,
    schema: { type: 'string', format: 'binary' },
    notes:
      'The file imports again unchanged. `GET /admin/consumers` gives it too, if `Accept` asks for either type.',
  })
  export(
    @CurrentCaller() caller: Caller,
    @Query() query: ExportQuery,
    @Res() response: Response,
  ): Promise<void> {
    const format =
      query.format ?? (response.vary('Accept').req.accepts('csv', 'xlsx') === 'xlsx' ? 'xlsx' : 'csv');
    return this.exports.export(caller, format, query, (file) => download(file, format, response));
  }
}
