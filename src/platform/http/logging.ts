import { Injectable, LoggerService } from '@nestjs/common';
import type { RequestHandler } from 'express';
import { randomUUID } from 'node:crypto';
import { Level, Logger, pino } from 'pino';
import { Settings } from '../config/settings';
import { codeOf, messageOf } from '../errors/caught';
import { LogOutput } from './log-output';

/** Query strings hold addresses, and the path of a link in a message holds its proof. */
function loggablePath(url: string): string {
  return url.split('?')[0].replace(/(\/unsubscribe\/|\/sign-up\/|^\/m\/).*/i, '$1…');
}

// Only these fields, since a failed query carries its parameters.
function loggableError(error: unknown): object {
  return {
    message: messageOf(error),
    code: codeOf(error),
    stack: error instanceof Error ? error.stack : undefined,
  };
}

/**
 * Nest's logger, as JSON lines. The request id is passed by hand: carrying it in AsyncLocalStorage would
 * slow every promise in the process, those of a broadcast too.
 */
@Injectable()
export class JsonLogger implements LoggerService {
  private readonly pino: Logger;

  constructor({ logLevel }: Settings) {
    this.pino = pino(
      { level: logLevel, formatters: { level: (level) => ({ level }) }, serializers: { err: loggableError } },
      new LogOutput((lines, cause) => this.pino.error({ lines, cause }, 'Lines of this log were dropped')),
    );
  }

  readonly log = this.at('info');
  readonly warn = this.at('warn');
  readonly error = this.at('error');
  readonly debug = this.at('debug');

  /** Gives each request an id, and logs it when it ends. Headers hold credentials, and are left out. */
  readonly requests: RequestHandler = (request, response, next) => {
    const given = request.headers['x-request-id'];
    const id = typeof given === 'string' && /^[\w.:-]{1,128}$/.test(given) ? given : randomUUID();
    const start = performance.now();
    response.setHeader('X-Request-Id', id).on('close', () => {
      const { statusCode: status, writableFinished } = response;
      const path = loggablePath(request.originalUrl);
      const usual = path.startsWith('/health/') ? 'debug' : 'info';
      this.pino[status >= 500 ? 'error' : usual](
        {
          req: { id, method: request.method, path },
          res: { status },
          responseTime: Math.round(performance.now() - start),
        },
        writableFinished ? 'Request completed' : 'Request cut off',
      );
    });
    next();
  };

  /** Takes a text, or fields and then a text. Nest adds the context at the end. */
  private at(level: Level): (first: unknown, ...rest: unknown[]) => void {
    return (first, ...rest) => {
      const context = rest.pop();
      if (first instanceof Error) this.pino[level]({ err: first, context }, first.message);
      else if (typeof first === 'object')
        this.pino[level]({ ...first, context }, rest[0] as string | undefined);
      else this.pino[level]({ context }, first as string);
    };
  }
}
