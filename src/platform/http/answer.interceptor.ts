import {
  CallHandler,
  ExecutionContext,
  Injectable,
  Logger,
  NestInterceptor,
  StreamableFile,
} from '@nestjs/common';
import type { Request, Response } from 'express';
import { Readable } from 'node:stream';
import { map, Observable } from 'rxjs';
import { Settings } from '../config/settings';
import { Download, InertDocument, Located, Page } from './answers';
import { prefixUsedBy } from './broker-prefix';

const INERT_POLICY =
  "default-src 'none'; style-src 'unsafe-inline'; img-src data:; form-action 'self'; base-uri 'none'; " +
  "frame-ancestors 'self'; sandbox allow-forms allow-popups allow-popups-to-escape-sandbox";

/** Turns the wrappers of answers.ts into headers and a body. */
@Injectable()
export class AnswerInterceptor implements NestInterceptor {
  private readonly logger = new Logger('Download');

  constructor(private readonly settings: Settings) {}

  intercept(context: ExecutionContext, next: CallHandler): Observable<unknown> {
    const http = context.switchToHttp();
    return next.handle().pipe(map((answer) => this.unwrap(answer, http.getRequest(), http.getResponse())));
  }

  private unwrap(answer: unknown, request: Request, response: Response): unknown {
    if (answer instanceof Located) {
      response.setHeader('Location', this.settings.publicUrl + prefixUsedBy(request) + answer.path);
      return answer.body;
    }
    if (answer instanceof Page) {
      if (answer.nextCursor) response.links({ next: this.nextPage(request, answer.nextCursor) });
      return answer.items;
    }
    if (answer instanceof InertDocument) {
      response.type(answer.mediaType).setHeader('Content-Security-Policy', INERT_POLICY);
      return answer.content;
    }
    if (answer instanceof Download) {
      const stream = Readable.from(answer.parts, { objectMode: false });
      response.attachment(answer.filename).once('close', () => stream.destroy());
      // A broken connection tells the reader that the file is not whole.
      return new StreamableFile(stream).setErrorHandler((error) => {
        this.logger.error({ err: error }, 'A download was cut short');
        response.destroy();
      });
    }
    return answer;
  }

  private nextPage(request: Request, cursor: string): string {
    const { pathname, searchParams } = new URL(request.originalUrl, 'http://localhost');
    searchParams.set('cursor', cursor);
    return `${this.settings.publicUrl}${pathname}?${searchParams.toString()}`;
  }
}
