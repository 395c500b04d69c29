import { type MiddlewareConsumer, Module, type NestModule, RequestMethod } from '@nestjs/common';
import { TypeOrmModule } from '@nestjs/typeorm';
import { AuthModule } from '../auth/auth.module';
import { ConsumersModule } from '../consumers/consumers.module';
import { DeliveryModule } from '../delivery/delivery.module';
import { HistoryModule } from '../history/history.module';
import { NotificationsModule } from '../notifications/notifications.module';
import { SignUpModule } from '../sign-up/sign-up.module';
import { SubscriptionsModule } from '../subscriptions/subscriptions.module';
import { ExportService } from './own-data/export.service';
import { FeedLinkService } from './own-data/feed-link.service';
import { OwnDataController } from './own-data/own-data.controller';
import { OwnDataRepository } from './own-data/own-data.repository';
import { Assets } from './pages/assets';
import { frontPageForBrowsers } from './pages/front-page';
import { PagesController } from './pages/pages.controller';
import { SignInLinkEntity } from './sign-in/sign-in-link.entity';
import { SignInLinks } from './sign-in/sign-in-links';
import { SignInController } from './sign-in/sign-in.controller';
import { SignInRepository } from './sign-in/sign-in.repository';
import { SignInService } from './sign-in/sign-in.service';
import { webSettings } from './web.settings';

@Module({
  imports: [
    TypeOrmModule.forFeature([SignInLinkEntity]),
    AuthModule,
    ConsumersModule,
    DeliveryModule,
    HistoryModule,
    NotificationsModule,
    SignUpModule,
    SubscriptionsModule,
  ],
  controllers: [PagesController, SignInController, OwnDataController],
  providers: [
    webSettings,
    Assets,
    SignInLinks,
    SignInRepository,
    SignInService,
    OwnDataRepository,
    ExportService,
    FeedLinkService,
  ],
  exports: [SignInLinks, webSettings],
})
export class WebModule implements NestModule {
  configure(consumer: MiddlewareConsumer): void {
    consumer.apply(frontPageForBrowsers).forRoutes({ path: '/', method: RequestMethod.GET });
  }
}
