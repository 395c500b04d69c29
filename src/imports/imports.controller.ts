import { Controller, Post, Query, Res } from '@nestjs/common';
import { ApiBody, ApiConsumes, ApiTags } from '@nestjs/swagger';
import type { Response } from 'express';
import { Allow } from '../auth/allow';
import { type Caller, CurrentCaller } from '../auth/caller';
import { Describe } from '../platform/http/describe';
import { StrictFilters } from '../platform/http/input.interceptor';
import { StreamedBody } from '../platform/http/request-body';
import { Upload, Uploaded } from '../platform/http/upload';
import { NDJSON } from './import-examples';
import { ImportedConsumerInput, ImportQuery, ImportView } from './import.dto';
import { ImportsService } from './imports.service';

@ApiTags('Consumers')
@Controller('admin/consumers')
export class ImportsController {
  constructor(private readonly imports: ImportsService) {}

  @Post()
  @Allow('admin')
  @StreamedBody()
  @StrictFilters()
  @ApiConsumes('application/json', NDJSON, 'text/csv')
  @ApiBody({ type: [ImportedConsumerInput] })
  @Describe('Import consumers and their subscriptions from a file', {
    body: ImportView,
    notes:
      'Creates or updates people from CSV, XLSX, NDJSON or a JSON array. It knows them by username, or else by address. ' +
      'Their own changes stay, and it never undoes an unsubscribe or enables a disabled address. ' +
      `With \`Accept: ${NDJSON}\`, lines of \`{rows, of}\` report progress, and the result is the last line.`,
  })
  async import(
    @CurrentCaller() caller: Caller,
    @Query() query: ImportQuery,
    @Uploaded() upload: Upload,
    @Res() response: Response,
  ): Promise<void> {
    const writeLine = (value: object): void => {
      if (!response.headersSent) response.type(NDJSON).setHeader('X-Accel-Buffering', 'no');
      response.write(`${JSON.stringify(value)}\n`);
    };
    const inLines = response.req.accepts('json', NDJSON) === NDJSON;
    const result = await upload.use((file) =>
      this.imports.import(caller, file, query, inLines ? writeLine : undefined),
    );
    if (!inLines) return void response.json(result);
    writeLine(result);
    response.end();
  }
}
