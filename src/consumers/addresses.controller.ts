import { Body, Controller, Delete, Get, Put } from '@nestjs/common';
import { ApiBody, ApiTags } from '@nestjs/swagger';
import { Allow } from '../auth/allow';
import { type Caller, CurrentCaller } from '../auth/caller';
import { Describe } from '../platform/http/describe';
import { Id } from '../platform/http/input.pipe';
import { AddressesService } from './addresses.service';
import { ConsumerAddress } from './consumer.dto';

@ApiTags('Consumers')
@Controller('consumers/:consumerId/addresses')
export class AddressesController {
  constructor(private readonly addresses: AddressesService) {}

  @Get()
  @Allow('service', 'consumer', 'viewer')
  @Describe("List a consumer's addresses", { body: [ConsumerAddress] })
  list(@Id('consumer') id: string): Promise<ConsumerAddress[]> {
    return this.addresses.list(id);
  }

  @Put()
  @Allow('service', 'consumer')
  @ApiBody({ type: [ConsumerAddress] })
  @Describe("Replace a consumer's addresses", {
    body: [ConsumerAddress],
    notes:
      "An address added with the consumer's own token gets a code, and nothing else until it is confirmed.",
  })
  replace(
    @CurrentCaller() caller: Caller,
    @Id('consumer') id: string,
    @Body() body: unknown,
  ): Promise<ConsumerAddress[]> {
    return this.addresses.replace(caller, id, body);
  }

  @Delete()
  @Allow('service', 'consumer')
  @Describe("Remove all of a consumer's addresses, leaving them the inbox")
  removeAll(@CurrentCaller() caller: Caller, @Id('consumer') id: string): Promise<void> {
    return this.addresses.removeAll(caller, id);
  }
}
