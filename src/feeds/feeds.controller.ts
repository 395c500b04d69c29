import { Controller, Get, Query, Req, Res } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import type { Request, Response } from 'express';
import { Allow, ChecksOwner } from '../auth/allow';
import { type Caller, CurrentCaller } from '../auth/caller';
import { Settings } from '../platform/config/settings';
import { InertDocument } from '../platform/http/answers';
import { prefixUsedBy } from '../platform/http/broker-prefix';
import { Describe } from '../platform/http/describe';
import type { FeedFormat } from './feed';
import { ATOM, RSS } from './feed-formats';
import { FeedQuery } from './feed.dto';
import { FeedsService } from './feeds.service';
import { RDF_XML, serviceDescription, TURTLE } from './service-description';

const XML = { type: 'string' };
const CONDITIONAL = 'Returns 304 to `If-None-Match` or `If-Modified-Since` while nothing has changed.';

/** Express adds the ETag, and answers 304 where the request's conditions hold. */
function allowConditionalGet(response: Response, updated: Date): void {
  // The header counts whole seconds, and another entry may yet come within this one.
  const lastModified = new Date(Math.min(updated.getTime(), Date.now() - 1000));
  response.set({ 'Last-Modified': lastModified.toUTCString(), 'Cache-Control': 'private, no-cache' });
  // fetch() adds `no-cache` to every conditional request. It speaks to caches, but Express would take it for a reload.
  delete response.req.headers['cache-control'];
}

@ApiTags('Feeds')
@Controller()
export class FeedsController {
  constructor(
    private readonly feeds: FeedsService,
    private readonly settings: Settings,
  ) {}

  @Get(ATOM.path)
  @Allow('feed', 'consumer', 'service')
  @ChecksOwner()
  @Describe("A consumer's notifications as Atom", {
    mediaType: ATOM.mediaType,
    schema: XML,
    notes: CONDITIONAL,
  })
  atom(
    @CurrentCaller() caller: Caller,
    @Query() query: FeedQuery,
    @Res({ passthrough: true }) response: Response,
  ): Promise<InertDocument> {
    return this.answer(ATOM, caller, query, response);
  }

  @Get(RSS.path)
  @Allow('feed', 'consumer', 'service')
  @ChecksOwner()
  @Describe("A consumer's notifications as RSS 2.0", {
    mediaType: RSS.mediaType,
    schema: XML,
    notes: CONDITIONAL,
  })
  rss(
    @CurrentCaller() caller: Caller,
    @Query() query: FeedQuery,
    @Res({ passthrough: true }) response: Response,
  ): Promise<InertDocument> {
    return this.answer(RSS, caller, query, response);
  }

  @Get(`${ATOM.path}/description`)
  @Allow('anyone')
  @Describe("The feed's URI template, in RDF", {
    mediaType: RDF_XML,
    schema: XML,
    notes: `Turtle for \`Accept: ${TURTLE}\`.`,
  })
  description(@Req() request: Request, @Res({ passthrough: true }) response: Response): InertDocument {
    response.vary('Accept');
    return serviceDescription(this.rootOf(request), request.accepts([RDF_XML, TURTLE]));
  }

  private async answer(
    format: FeedFormat,
    caller: Caller,
    query: FeedQuery,
    response: Response,
  ): Promise<InertDocument> {
    const feed = await this.feeds.feed(caller, query, `${this.rootOf(response.req)}/${format.path}`);
    allowConditionalGet(response, feed.updated);
    return new InertDocument(format.mediaType, format.write(feed));
  }

  private rootOf(request: Request): string {
    return this.settings.publicUrl + prefixUsedBy(request);
  }
}
