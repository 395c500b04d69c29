import { createParamDecorator, ExecutionContext } from '@nestjs/common';
import type { Request } from 'express';
import { Problem } from '../errors/problem';
import { LIMITS } from '../limits';
import { SpooledFile } from '../text/spooled-file';
import { bodyChunks, charsetOf } from './request-body';

/** The body of a route marked `@StreamedBody()`, not yet read. */
export class Upload {
  constructor(private readonly request: Request) {}

  async use<T>(work: (file: SpooledFile) => Promise<T>, mostBytes: number = LIMITS.uploadBytes): Promise<T> {
    if (this.request.is('multipart')) {
      throw new Problem(
        'unsupported-media-type',
        'Send the file itself as the body, as curl --data-binary does.',
      );
    }
    return SpooledFile.using(bodyChunks(this.request, mostBytes), charsetOf(this.request), work);
  }
}

export const Uploaded = createParamDecorator(
  (_: unknown, context: ExecutionContext) => new Upload(context.switchToHttp().getRequest()),
);
