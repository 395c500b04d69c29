import { Module } from '@nestjs/common';
import { TypeOrmModule } from '@nestjs/typeorm';
import { AreaFilesController } from './area-files.controller';
import { AreaFilesService } from './area-files.service';
import { CodeSetImport } from './code-set-import';
import { CodeSetEntity, GeocodeEntity } from './geocode.entity';
import { GeocodesController } from './geocodes.controller';
import { GeocodesRepository } from './geocodes.repository';
import { GeocodesService } from './geocodes.service';

@Module({
  imports: [TypeOrmModule.forFeature([CodeSetEntity, GeocodeEntity])],
  controllers: [GeocodesController, AreaFilesController],
  providers: [CodeSetImport, AreaFilesService, GeocodesService, GeocodesRepository],
  exports: [GeocodesService, GeocodesRepository],
})
export class GeocodesModule {}
