import { Body, Controller, Get, Post } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { Allow } from '../../auth/allow';
import { Located } from '../../platform/http/answers';
import { Describe } from '../../platform/http/describe';
import { ConsumerDefaults } from '../consumer-defaults';
import { ConsumerView } from '../consumer.dto';
import { ConsumersService } from '../consumers.service';
import { GroupView, NewPerson, PersonDefaults } from './directory.dto';
import { GroupsRepository } from './groups.repository';

@ApiTags('Consumers')
@Controller('admin')
export class DirectoryController {
  constructor(
    private readonly consumers: ConsumersService,
    private readonly groups: GroupsRepository,
    private readonly defaults: ConsumerDefaults,
  ) {}

  @Get('groups')
  @Allow('viewer')
  @Describe('List the groups, with their sizes', { body: [GroupView] })
  listGroups(): Promise<GroupView[]> {
    return this.groups.sizes();
  }

  @Post('people')
  @Allow('admin')
  @Describe('Add a person with any one address, such as only a phone', { status: 201, body: ConsumerView })
  async add(@Body() input: NewPerson): Promise<Located<ConsumerView>> {
    const consumer = await this.consumers.addPerson(input);
    return new Located(consumer, 'consumers', consumer.id);
  }

  @Get('people/defaults')
  @Allow('admin')
  @Describe('Get what a new person has where nothing is said', { body: PersonDefaults })
  personDefaults(): PersonDefaults {
    const { country, language, timeZone } = this.defaults;
    return { countryCode: country, languageCode: language, timeZone };
  }
}
