import { Body, Controller, Get, Header, Ip, Post } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { Allow } from '../../auth/allow';
import { Describe } from '../../platform/http/describe';
import { OperatorSignInService } from './operator-sign-in.service';
import {
  FirstAdminInput,
  OperatorLinkRequest,
  OperatorSessionView,
  OperatorSignInInput,
  SignInWaysView,
  SsoFinishInput,
  SsoStartView,
} from './sign-in.dto';

const SESSION = { status: 201, body: OperatorSessionView };

@ApiTags('Operators')
@Controller('operators/sign-in')
export class OperatorSignInController {
  constructor(private readonly service: OperatorSignInService) {}

  @Get()
  @Allow('anyone')
  @Describe('See how operators can sign in', { body: SignInWaysView })
  ways(): SignInWaysView {
    return this.service.ways();
  }

  @Post('links')
  @Allow('anyone')
  @Describe('Mail an operator a link that opens the console', {
    status: 202,
    notes: 'The response is the same whether or not the address is known.',
  })
  mailLink(@Body() { email }: OperatorLinkRequest, @Ip() ip: string): Promise<void> {
    return this.service.mailLink(email, ip);
  }

  @Post()
  @Allow('anyone')
  @Header('Cache-Control', 'no-store')
  @Describe("Trade a sign-in link for an operator's session", SESSION)
  byLink(@Body() input: OperatorSignInInput): Promise<OperatorSessionView> {
    return this.service.byLink(input);
  }

  @Post('first-admin')
  @Allow('anyone')
  @Header('Cache-Control', 'no-store')
  @Describe('Make the first admin, with the link that the first start printed', SESSION)
  asFirstAdmin(@Body() input: FirstAdminInput, @Ip() ip: string): Promise<OperatorSessionView> {
    return this.service.asFirstAdmin(input, ip);
  }

  @Post('sso/start')
  @Allow('anyone')
  @Header('Cache-Control', 'no-store')
  @Describe('Begin a single sign-on', { body: SsoStartView })
  startSso(@Ip() ip: string): Promise<SsoStartView> {
    return this.service.startSso(ip);
  }

  @Post('sso')
  @Allow('anyone')
  @Header('Cache-Control', 'no-store')
  @Describe("Trade the identity provider's response for an operator's session", SESSION)
  bySso(@Body() input: SsoFinishInput, @Ip() ip: string): Promise<OperatorSessionView> {
    return this.service.bySso(input, ip);
  }
}
