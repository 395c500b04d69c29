import { Module } from '@nestjs/common';
import { TypeOrmModule } from '@nestjs/typeorm';
import { ConsumersModule } from '../consumers/consumers.module';
import { GeocodesModule } from '../geocodes/geocodes.module';
import { SubscriptionsModule } from '../subscriptions/subscriptions.module';
import { ImportsController } from './imports.controller';
import { ImportsService } from './imports.service';
import { ListMemberEntity } from './list-member.entity';

@Module({
  imports: [
    TypeOrmModule.forFeature([ListMemberEntity]),
    ConsumersModule,
    GeocodesModule,
    SubscriptionsModule,
  ],
  controllers: [ImportsController],
  providers: [ImportsService],
})
export class ImportsModule {}
