import { Controller, Get, Header, Param, Req, Res } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import type { Request, Response } from 'express';
import { Allow } from '../../../auth/allow';
import { InertDocument } from '../../../platform/http/answers';
import { Describe, HTML_ANSWER } from '../../../platform/http/describe';
import { DEFAULT_LANGUAGE } from '../../../rendering/languages';
import { languagesWithPack } from '../../../rendering/packs/packs';
import { WHOLE_TEXT_PATH } from './sms-fitter';
import { missingPage, wholeTextPage } from './whole-text-page';
import { WholeTextsRepository } from './whole-texts.repository';

@ApiTags('Pages')
@Controller(WHOLE_TEXT_PATH)
export class WholeTextController {
  constructor(private readonly texts: WholeTextsRepository) {}

  @Get(':token')
  @Allow('anyone')
  @Header('Cache-Control', 'no-store')
  @Header('X-Robots-Tag', 'noindex, nofollow')
  @Describe('Read the whole of an SMS that was cut', {
    ...HTML_ANSWER,
    notes:
      'The SMS ends in this link. The page says if the alert has since been updated, ended or has expired.',
  })
  async read(
    @Param('token') token: string,
    @Req() request: Request,
    @Res({ passthrough: true }) response: Response,
  ): Promise<InertDocument> {
    const whole = await this.texts.find(token);
    if (whole) return wholeTextPage(whole);
    response.status(404);
    return missingPage(request.acceptsLanguages(languagesWithPack()) || DEFAULT_LANGUAGE);
  }
}
