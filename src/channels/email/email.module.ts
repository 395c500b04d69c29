import { MAILER_TRANSPORT_FACTORY, MailerModule, MailerOptions } from '@nestjs-modules/mailer';
import { Module } from '@nestjs/common';
import { AuthModule } from '../../auth/auth.module';
import { UnsubscribeLinks } from '../../auth/unsubscribe-links';
import { Channels } from '../../delivery/channel';
import { DeliveryModule } from '../../delivery/delivery.module';
import { Settings } from '../../platform/config/settings';
import { EmailChannel } from './email.channel';
import { MailSettings, MailSettingsModule } from './mail-settings';
import { Postman } from './postman';
import { RelayTransport } from './relay-transport';

function mailerOptions({ relays }: MailSettings): MailerOptions {
  return { transports: Object.fromEntries(relays.map(({ provider, url }) => [provider, url])) };
}

const TRANSPORT_FACTORY = {
  provide: MAILER_TRANSPORT_FACTORY,
  inject: [Settings],
  useFactory: ({ smtpConnections: connections, smtpTimeoutMs: timeoutMs }: Settings) => ({
    createTransport: (url: string) => new RelayTransport(url, { connections, timeoutMs }),
  }),
};

/** Import only when SMTP_URL is set. */
@Module({
  imports: [
    AuthModule,
    DeliveryModule,
    MailSettingsModule,
    MailerModule.forRootAsync({
      imports: [MailSettingsModule],
      inject: [MailSettings],
      useFactory: mailerOptions,
      extraProviders: [TRANSPORT_FACTORY],
    }),
  ],
  providers: [Postman],
  exports: [Postman],
})
export class EmailModule {
  constructor(
    channels: Channels,
    postman: Postman,
    links: UnsubscribeLinks,
    mail: MailSettings,
    settings: Settings,
  ) {
    for (const relay of mail.relays) channels.register(new EmailChannel(relay, postman, links, settings));
  }
}
