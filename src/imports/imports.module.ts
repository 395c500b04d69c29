import { Module } from '@nestjs/common';
import { TypeOrmModule } from '@nestjs/typeorm';
import { CapabilitiesModule } from '../capabilities/capabilities.module';
import { ConsumersModule } from '../consumers/consumers.module';
import { GeocodesModule } from '../geocodes/geocodes.module';
import { SubscriptionsModule } from '../subscriptions/subscriptions.module';
import { BatchImporter } from './batch-importer';
import { ImportsController } from './imports.controller';
import { ImportsService } from './imports.service';
import { ListMemberEntity } from './list-member.entity';
import { ListMembersRepository } from './list-members.repository';
import { PeopleStore } from './people-store';

@Module({
  imports: [
    TypeOrmModule.forFeature([ListMemberEntity]),
    CapabilitiesModule,
    ConsumersModule,
    GeocodesModule,
    SubscriptionsModule,
  ],
  controllers: [ImportsController],
  providers: [ImportsService, BatchImporter, PeopleStore, ListMembersRepository],
})
export class ImportsModule {}
