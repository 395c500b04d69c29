import { Body, Controller, Get, Post } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { Audited } from '../../audit/audited';
import { Allow } from '../../auth/allow';
import { Describe } from '../../platform/http/describe';
import { LargeBody } from '../../platform/http/request-body';
import { DeviceCountView, DeviceImport, DeviceImportView } from './device.dto';
import { DevicesService } from './devices.service';

@ApiTags('Push')
@Controller('admin/devices')
export class AdminDevicesController {
  constructor(private readonly devices: DevicesService) {}

  @Get('counts')
  @Allow('viewer')
  @Describe('Count the devices of each type', { body: [DeviceCountView] })
  counts(): Promise<DeviceCountView[]> {
    return this.devices.counts();
  }

  @Post()
  @Allow('admin')
  @Audited('devices.import', () => ({ type: 'devices' }))
  @LargeBody()
  @Describe('Import anonymous devices', {
    body: DeviceImportView,
    notes: 'All or none are taken. A token that is known to be dead stays disabled.',
  })
  import(@Body() input: DeviceImport): Promise<DeviceImportView> {
    return this.devices.import(input);
  }
}
