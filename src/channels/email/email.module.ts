import { MAILER_TRANSPORT_FACTORY, MailerModule, MailerOptions } from '@nestjs-modules/mailer';
import { Module } from '@nestjs/common';
import { AuthModule } from '../../auth/auth.module';
import { UnsubscribeLinks } from '../../auth/unsubscribe-links';
import { Channels } from '../../delivery/channel';
import { DeliveryModule } from '../../delivery/delivery.module';
import { Settings } from '../../platform/config/settings';
import { OutboundHttp } from '../../platform/network/outbound-http';
import { EmailChannel } from './email.channel';
import { MailSettings, MailSettingsModule } from './mail-settings';
import { Postman } from './postman';
import { RelayTransport } from './relay-transport';

/** Each transport is given by its provider's name, which the factory looks up. */
function mailerOptions({ relays }: MailSettings): MailerOptions {
  return { transports: Object.fromEntries(relays.map(({ provider }) => [provider, provider])) };
}

const TRANSPORT_FACTORY = {
  provide: MAILER_TRANSPORT_FACTORY,
  inject: [MailSettings, OutboundHttp],
  useFactory: ({ relays }: MailSettings, http: OutboundHttp) => {
    const transports = new Map(relays.map((relay) => [relay.provider, new RelayTransport(relay, http)]));
    return { createTransport: (provider: string) => transports.get(provider) };
  },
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
