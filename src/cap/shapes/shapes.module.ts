import { Module } from '@nestjs/common';
import { GeocodesModule } from '../../geocodes/geocodes.module';
import { CodeSetSupply } from './code-set-supply';
import { ShapeFetcher } from './shape-fetcher';
import { ShapeSupply } from './shape-supply';
import { ZoneSupply } from './zone-supply';

@Module({
  imports: [GeocodesModule],
  providers: [ShapeSupply, CodeSetSupply, ZoneSupply, ShapeFetcher],
  exports: [ShapeSupply],
})
export class ShapesModule {}
