import { type MiddlewareConsumer, Module, type NestModule, RequestMethod } from '@nestjs/common';
import type { NextFunction, Request, Response } from 'express';
import { ExportController } from './export.controller';
import { ExportRepository } from './export.repository';
import { ExportService } from './export.service';

/** Hands a listing that is asked for as a file to the export's route, since the core knows no door. */
function exportIfAccepted(request: Request, response: Response, next: NextFunction): void {
  response.vary('Accept');
  const accepted = request.accepts('json', 'csv', 'xlsx');
  if (accepted === 'csv' || accepted === 'xlsx') request.url = request.url.replace(/\/?(?=\?|$)/, '/export');
  next();
}

@Module({ controllers: [ExportController], providers: [ExportService, ExportRepository] })
export class ExportModule implements NestModule {
  configure(consumer: MiddlewareConsumer): void {
    consumer.apply(exportIfAccepted).forRoutes({ path: 'admin/consumers', method: RequestMethod.GET });
  }
}
