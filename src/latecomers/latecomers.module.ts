import { Module } from '@nestjs/common';
import { TypeOrmModule } from '@nestjs/typeorm';
import { GeocodesModule } from '../geocodes/geocodes.module';
import { ShapeStore } from '../geocodes/shape-store';
import { LatecomerEntity } from './latecomer.entity';
import { LatecomersRepository } from './latecomers.repository';

@Module({
  imports: [TypeOrmModule.forFeature([LatecomerEntity]), GeocodesModule],
  providers: [LatecomersRepository],
  exports: [LatecomersRepository],
})
export class LatecomersModule {
  constructor(shapes: ShapeStore, latecomers: LatecomersRepository) {
    shapes.onStored((transaction) => latecomers.addWhoeverIsNowPlaced(transaction));
  }
}
