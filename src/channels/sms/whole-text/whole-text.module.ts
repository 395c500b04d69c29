import { Module } from '@nestjs/common';
import { TypeOrmModule } from '@nestjs/typeorm';
import { DeliveryModule } from '../../../delivery/delivery.module';
import { NotificationsModule } from '../../../notifications/notifications.module';
import { SmsWarnings } from '../../../notifications/warnings/sms-warnings';
import { smsSettings } from '../sms-settings';
import { SmsFitter } from './sms-fitter';
import { WholeTextController } from './whole-text.controller';
import { WholeTextEntity } from './whole-text.entity';
import { WholeTextsRepository } from './whole-texts.repository';

/** Cuts an SMS that is too long, and serves the page that it then links to. */
@Module({
  imports: [TypeOrmModule.forFeature([WholeTextEntity]), DeliveryModule, NotificationsModule],
  controllers: [WholeTextController],
  providers: [smsSettings, SmsFitter, WholeTextsRepository],
  exports: [SmsFitter],
})
export class WholeTextModule {
  constructor(warnings: SmsWarnings, fitter: SmsFitter) {
    warnings.measureWith(fitter);
  }
}
