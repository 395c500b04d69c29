import { Module } from '@nestjs/common';
import { TypeOrmModule } from '@nestjs/typeorm';
import { Channels } from '../../delivery/channel';
import { DeliveryModule } from '../../delivery/delivery.module';
import { ReceiptsModule } from '../receipts/receipts.module';
import { SegmentEntity } from './smpp/segment.entity';
import { SegmentsRepository } from './smpp/segments.repository';
import { SmppReceipts } from './smpp/smpp-receipts';
import { SmppProvider } from './smpp/smpp.provider';
import { SmsAttemptsRepository } from './sms-attempts.repository';
import { SmsReceipts } from './sms-receipts';
import { SmsSettings, smsSettings } from './sms-settings';
import { SmsChannel } from './sms.channel';
import { TwilioStatusController } from './twilio/twilio-status.controller';
import { TwilioStatusService } from './twilio/twilio-status.service';
import { TwilioProvider } from './twilio/twilio.provider';
import { SmsFitter } from './whole-text/sms-fitter';
import { WholeTextModule } from './whole-text/whole-text.module';

@Module({
  imports: [TypeOrmModule.forFeature([SegmentEntity]), DeliveryModule, WholeTextModule, ReceiptsModule],
  controllers: [TwilioStatusController],
  providers: [
    smsSettings,
    SmsReceipts,
    SmsAttemptsRepository,
    TwilioProvider,
    TwilioStatusService,
    SmppProvider,
    SmppReceipts,
    SegmentsRepository,
  ],
})
export class SmsModule {
  constructor(
    channels: Channels,
    { order }: SmsSettings,
    fitter: SmsFitter,
    twilio: TwilioProvider,
    smpp: SmppProvider,
  ) {
    const providers = { twilio, smpp };
    for (const name of order)
      if (providers[name].settings) channels.register(new SmsChannel(name, providers[name], fitter));
  }
}
