import { Body, Controller, Delete, Get, Param, Post, Put, Query } from '@nestjs/common';
import { ApiBody, ApiTags } from '@nestjs/swagger';
import { Audited } from '../audit/audited';
import { Allow } from '../auth/allow';
import { readId } from '../platform/http/input.pipe';
import { SYSTEM_TYPES, SystemNotificationEntity } from './system-notification.entity';
import { SYSTEM_NOTIFICATION, SystemNotificationsService } from './system-notifications.service';
import { systemView } from './system-views';
import { AgentRoute } from '../agent-dialect/agent-route';
import {
  NewSystemNotification,
  SystemAnswer,
  SystemChanges,
  SystemListing,
  SystemQuery,
  SystemTypes,
} from './system.dto';

const DONE = { success: true, status: 'success' };
const Uuid = (): ParameterDecorator =>
  Param('uuid', { transform: (id: string) => readId(id, SYSTEM_NOTIFICATION) });

function answer(verb: string, row: SystemNotificationEntity): SystemAnswer {
  return { ...DONE, action: `${verb}-system-notification`, 'system-notification': systemView(row) };
}

@ApiTags('System notifications')
@Controller('admin')
export class AdminSystemController {
  constructor(private readonly system: SystemNotificationsService) {}

  @Put('system')
  @Allow('trusted-manager')
  @Audited('banner.create', () => ({ type: 'banner' }))
  @AgentRoute('admin-add-system-notification', 'Add a notification for all users', SystemAnswer)
  async add(@Body() input: NewSystemNotification): Promise<SystemAnswer> {
    return answer('add', await this.system.create(input.terms));
  }

  @Get('system')
  @Allow('trusted-manager', 'viewer')
  @AgentRoute('admin-list-system-notifications', 'List system notifications', SystemListing)
  async list(@Query() query: SystemQuery): Promise<SystemListing> {
    const { total, items } = await this.system.search(query.search);
    const views = items.map((row) => systemView(row, String));
    return { ...DONE, action: 'admin-list-system-notifications', 'system-messages': views, total };
  }

  @Get('system/:uuid')
  @Allow('trusted-manager', 'viewer')
  @AgentRoute('admin-get-system-notification', 'Get a system notification', SystemAnswer)
  async get(@Uuid() id: string): Promise<SystemAnswer> {
    return answer('get', await this.system.get(id));
  }

  @Post('system/:uuid')
  @Allow('trusted-manager')
  @Audited('banner.change', ({ uuid }) => ({ type: 'banner', id: uuid }))
  @ApiBody({ type: SystemChanges })
  @AgentRoute(
    'admin-update-system-notification',
    'Change a system notification',
    SystemAnswer,
    'The answer also has its members at the top level. What users have done with it stays.',
  )
  async update(@Uuid() id: string, @Body() body: unknown): Promise<SystemAnswer> {
    const updated = await this.system.update(id, SystemChanges.read(body).terms);
    return Object.assign(answer('update', updated), systemView(updated));
  }

  @Delete('system/:uuid')
  @Allow('trusted-manager')
  @Audited('banner.delete', ({ uuid }) => ({ type: 'banner', id: uuid }))
  @AgentRoute('admin-delete-system-notification', 'Delete a system notification', SystemAnswer)
  async delete(@Uuid() id: string): Promise<SystemAnswer> {
    return answer('delete', await this.system.delete(id));
  }

  @Get('system-types')
  @Allow('trusted-manager', 'viewer')
  @AgentRoute('admin-get-system-notification-types', 'List the kinds of system notification', SystemTypes)
  types(): SystemTypes {
    return { ...DONE, action: 'get-system-notification-types', types: SYSTEM_TYPES };
  }
}
