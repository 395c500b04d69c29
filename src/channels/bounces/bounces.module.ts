import { Module } from '@nestjs/common';
import { TypeOrmModule } from '@nestjs/typeorm';
import { SubscriptionsModule } from '../../subscriptions/subscriptions.module';
import { ReceiptsModule } from '../receipts/receipts.module';
import { BouncesController } from './bounces.controller';
import { BouncesService } from './bounces.service';
import { ComplaintEntity } from './complaint.entity';
import { ComplaintsRepository } from './complaints.repository';
import { ComplaintsService } from './complaints.service';

@Module({
  imports: [TypeOrmModule.forFeature([ComplaintEntity]), ReceiptsModule, SubscriptionsModule],
  controllers: [BouncesController],
  providers: [BouncesService, ComplaintsService, ComplaintsRepository],
})
export class BouncesModule {}
