import { Body, Controller, Header, Ip, Post } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { Audited } from '../../audit/audited';
import { Allow } from '../../auth/allow';
import { Located } from '../../platform/http/answers';
import { Describe } from '../../platform/http/describe';
import { Id } from '../../platform/http/input.pipe';
import { ContactInput } from '../../sign-up/contacts';
import { LinkView, SessionView, SignInInput } from './sign-in.dto';
import { SignInService } from './sign-in.service';

@ApiTags('Tokens')
@Controller()
export class SignInController {
  constructor(private readonly service: SignInService) {}

  @Post('sign-in/links')
  @Allow('anyone')
  @Describe("Send a link that opens the recipient's page", {
    status: 202,
    notes: 'The response is the same whether or not the address is known.',
  })
  sendLink(@Body() contact: ContactInput, @Ip() ip: string): Promise<void> {
    return this.service.sendLink(contact, ip);
  }

  @Post('sign-in/links/:consumerId')
  @Allow('service')
  @Audited('token.create', ({ consumerId }) => ({ type: 'consumer', id: consumerId }))
  @Header('Cache-Control', 'no-store')
  @Describe('Make a sign-in link, to hand over yourself', { status: 201, body: LinkView })
  makeLink(@Id('consumer') consumerId: string): Promise<LinkView> {
    return this.service.makeLink(consumerId);
  }

  @Post('sign-in')
  @Allow('anyone')
  @Header('Cache-Control', 'no-store')
  @Describe("Trade a sign-in link for a consumer's token", { status: 201, body: SessionView })
  async signIn(@Body() { token }: SignInInput): Promise<Located<SessionView>> {
    const session = await this.service.signIn(token);
    return new Located(session, 'consumers', session.consumerId, 'tokens', session.id);
  }
}
