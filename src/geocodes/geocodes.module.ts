import { Module } from '@nestjs/common';
import { TypeOrmModule } from '@nestjs/typeorm';
import { AliasImport } from './alias-import';
import { AreaFilesController } from './area-files.controller';
import { AreaFilesService } from './area-files.service';
import { CodeAliasesRepository } from './code-aliases.repository';
import { CodeSetImport } from './code-set-import';
import { CodeAliasEntity, CodeSetEntity, GeocodeEntity, ShapeDownloadEntity } from './geocode.entity';
import { FileColumnsController } from './file-columns.controller';
import { GeocodesController } from './geocodes.controller';
import { GeocodesRepository } from './geocodes.repository';
import { GeocodesService } from './geocodes.service';
import { ShapeDownloadsRepository } from './shape-downloads.repository';
import { ShapeStore } from './shape-store';

@Module({
  imports: [TypeOrmModule.forFeature([CodeSetEntity, GeocodeEntity, CodeAliasEntity, ShapeDownloadEntity])],
  controllers: [FileColumnsController, GeocodesController, AreaFilesController],
  providers: [
    CodeSetImport,
    AreaFilesService,
    GeocodesService,
    GeocodesRepository,
    AliasImport,
    CodeAliasesRepository,
    ShapeDownloadsRepository,
    ShapeStore,
  ],
  exports: [GeocodesService, GeocodesRepository, CodeSetImport, ShapeDownloadsRepository, ShapeStore],
})
export class GeocodesModule {}
