import { Module } from '@nestjs/common';
import { TypeOrmModule } from '@nestjs/typeorm';
import { DeliveryModule } from '../delivery/delivery.module';
import { LatecomersModule } from '../latecomers/latecomers.module';
import { AddressesController } from './addresses.controller';
import { AddressesRepository } from './addresses.repository';
import { AddressesService } from './addresses.service';
import { AliasEntity } from './alias.entity';
import { AliasesRepository } from './aliases.repository';
import { ConsumerDefaults, consumerDefaults } from './consumer-defaults';
import { AddressEntity, ConsumerEntity } from './consumer.entity';
import { ConsumersController } from './consumers.controller';
import { ConsumersRepository } from './consumers.repository';
import { ConsumersService } from './consumers.service';
import { DirectoryController } from './directory/directory.controller';
import { GroupTallyEntity } from './directory/group-tally.entity';
import { GroupsRepository } from './directory/groups.repository';
import { DisabledAddressesController } from './disabled/disabled-addresses.controller';
import { DisabledAddressesRepository } from './disabled/disabled-addresses.repository';
import { DisabledAddressesService } from './disabled/disabled-addresses.service';
import { Erasure } from './erasure';
import { SignedUpEntity } from './signed-up.entity';
import { SignedUpRepository } from './signed-up.repository';
import { SuppressionEntity } from './suppression.entity';
import { SuppressionsRepository } from './suppressions.repository';
import { WebhookSecrets } from './webhook-secrets';

@Module({
  imports: [
    TypeOrmModule.forFeature([
      ConsumerEntity,
      AddressEntity,
      AliasEntity,
      SuppressionEntity,
      SignedUpEntity,
      GroupTallyEntity,
    ]),
    DeliveryModule,
    LatecomersModule,
  ],
  controllers: [ConsumersController, AddressesController, DisabledAddressesController, DirectoryController],
  providers: [
    ConsumersService,
    AddressesService,
    ConsumersRepository,
    AddressesRepository,
    AliasesRepository,
    SuppressionsRepository,
    SignedUpRepository,
    GroupsRepository,
    consumerDefaults,
    DisabledAddressesService,
    DisabledAddressesRepository,
    WebhookSecrets,
    Erasure,
  ],
  exports: [
    ConsumersService,
    AddressesService,
    ConsumersRepository,
    AddressesRepository,
    AliasesRepository,
    SuppressionsRepository,
    SignedUpRepository,
    ConsumerDefaults,
    WebhookSecrets,
    Erasure,
  ],
})
export class ConsumersModule {}
