import { Controller, Get, Param, Res } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import type { Response } from 'express';
import { Allow } from '../../auth/allow';
import { Describe, HTML_ANSWER } from '../../platform/http/describe';
import { Assets } from './assets';
import { FRONT_PAGE } from './front-page';

@ApiTags('Pages')
@Controller()
export class PagesController {
  constructor(private readonly assets: Assets) {}

  @Get(FRONT_PAGE)
  @Allow('anyone')
  @Describe('The front page, with incidents and sign-up', {
    ...HTML_ANSWER,
    notes: 'A browser also gets it at `/`.',
  })
  async front(@Res() response: Response): Promise<void> {
    // Its links are relative to the root.
    if (response.req.path.endsWith('/')) response.redirect(308, `../${FRONT_PAGE}`);
    else await this.assets.send('pages/front.html', response);
  }

  @Get('me')
  @Allow('anyone')
  @Describe("The recipient's page", HTML_ANSWER)
  me(@Res() response: Response): Promise<void> {
    return this.page('me', response);
  }

  @Get('console')
  @Allow('anyone')
  @Describe("The operator's console", HTML_ANSWER)
  console(@Res() response: Response): Promise<void> {
    return this.page('console', response);
  }

  @Get('assets/:folder/:file')
  @Allow('anyone')
  @Describe('A script, style or map of the pages', { mediaType: '*/*', schema: { type: 'string' } })
  asset(
    @Param('folder') folder: string,
    @Param('file') file: string,
    @Res() response: Response,
  ): Promise<void> {
    return this.assets.send(`${folder}/${file}`, response);
  }

  /** Every link in a page is relative, so that it works under any path. That needs the final slash. */
  private async page(name: string, response: Response): Promise<void> {
    if (response.req.path.endsWith('/')) await this.assets.send(`pages/${name}.html`, response);
    else response.redirect(308, `${name}/`);
  }
}
