import { Body, Controller, Get, Header, Ip, Param, Post, Res } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import type { Request, Response } from 'express';
import { Allow } from '../auth/allow';
import { SignedUpRepository } from '../consumers/signed-up.repository';
import type { InertDocument } from '../platform/http/answers';
import { Describe, HTML_ANSWER } from '../platform/http/describe';
import { Id } from '../platform/http/input.pipe';
import { TextBody } from '../platform/http/request-body';
import { Language, languageOf } from '../rendering/languages';
import { ConfirmService, Shown } from './confirm.service';
import { OfferView, OriginView, SignUpInput } from './sign-up.dto';
import { SignUpService } from './sign-up.service';

function languageIn(request: Request): Language | undefined {
  return languageOf(request.acceptsLanguages().at(0) ?? '');
}

function show({ status, page }: Shown, response: Response): InertDocument {
  response.status(status);
  return page;
}

@ApiTags('Sign-up')
@Controller()
export class SignUpController {
  constructor(
    private readonly signUps: SignUpService,
    private readonly confirmations: ConfirmService,
    private readonly signedUp: SignedUpRepository,
  ) {}

  @Get('sign-up')
  @Allow('anyone')
  @Describe('See what is open to sign-up', { body: OfferView })
  offer(): Promise<OfferView> {
    return this.signUps.offer();
  }

  @Post('sign-up')
  @Allow('anyone')
  @Describe('Ask to get alerts', {
    status: 202,
    notes: 'Sends a link to confirm. The response is the same whether or not the address is known.',
  })
  request(@Body() input: SignUpInput, @Ip() ip: string): Promise<void> {
    return this.signUps.request(input, ip);
  }

  // Mail scanners follow links, so this only asks.
  @Get('sign-up/:token')
  @Allow('anyone')
  @Header('Cache-Control', 'no-store')
  @Describe('Ask whether to confirm a sign-up', HTML_ANSWER)
  async ask(
    @Param('token') token: string,
    @Res({ passthrough: true }) response: Response,
  ): Promise<InertDocument> {
    return show(await this.confirmations.ask(token, languageIn(response.req)), response);
  }

  @Post('sign-up/:token')
  @Allow('anyone')
  @TextBody()
  @Describe('Confirm a sign-up', HTML_ANSWER)
  async confirm(
    @Param('token') token: string,
    @Res({ passthrough: true }) response: Response,
  ): Promise<InertDocument> {
    return show(await this.confirmations.confirm(token, languageIn(response.req)), response);
  }

  @Get('consumers/:consumerId/sign-up')
  @Allow('service', 'consumer')
  @Describe('See whether someone came through sign-up', { body: OriginView })
  async origin(@Id('consumer') consumerId: string): Promise<OriginView> {
    return { signedUp: await this.signedUp.has(consumerId) };
  }
}
