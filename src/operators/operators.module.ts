import { Module } from '@nestjs/common';
import { TypeOrmModule } from '@nestjs/typeorm';
import { AuthModule } from '../auth/auth.module';
import { NotificationsModule } from '../notifications/notifications.module';
import { WebModule } from '../web/web.module';
import { OperatorAccessService } from './operator-access.service';
import { OperatorsController } from './operators.controller';
import { OperatorsService } from './operators.service';
import { operatorSettings } from './operators.settings';
import { SetupController } from './setup/setup.controller';
import { SetupRepository } from './setup/setup.repository';
import { SetupService } from './setup/setup.service';
import { OperatorLinkEntity } from './sign-in/operator-link.entity';
import { OperatorLinks } from './sign-in/operator-links';
import { OperatorLinksRepository } from './sign-in/operator-links.repository';
import { OperatorSignInController } from './sign-in/operator-sign-in.controller';
import { OperatorSignInService } from './sign-in/operator-sign-in.service';
import { SingleSignOn } from './sign-in/single-sign-on';

@Module({
  imports: [TypeOrmModule.forFeature([OperatorLinkEntity]), AuthModule, NotificationsModule, WebModule],
  controllers: [OperatorsController, OperatorSignInController, SetupController],
  providers: [
    operatorSettings,
    OperatorsService,
    OperatorAccessService,
    OperatorLinks,
    OperatorLinksRepository,
    OperatorSignInService,
    SingleSignOn,
    SetupRepository,
    SetupService,
  ],
})
export class OperatorsModule {}
