import { ArgumentsHost, Catch, ExceptionFilter, HttpException, Inject, Logger } from '@nestjs/common';
import type { Request, Response } from 'express';
import { DatabaseHealth } from '../database/database-health';
import { Problem, type ProblemCode, PROBLEMS, RateLimited } from '../errors/problem';
import { Choice, Nested, Text, Whole } from '../input/fields';
import { prefixUsedBy } from './broker-prefix';

class FieldErrorView {
  @Text('Where the fault is.', { example: 'addresses[0].value' })
  path!: string;

  @Text('What is wrong there.', { example: 'is required' })
  detail!: string;
}

/** RFC 9457. */
export class ProblemView {
  @Text('The kind of problem, as a URI.', { example: 'urn:tocsin:problem:invalid-input' })
  type!: string;

  @Text('The kind of problem, in words.', { example: PROBLEMS['invalid-input'].title })
  title!: string;

  @Whole('The HTTP status.', { example: 400 })
  status!: number;

  @Choice('The kind of problem, for programs.', Object.keys(PROBLEMS))
  code!: ProblemCode;

  @Text('What went wrong with this request.', { example: 'addresses[0].value: is required' })
  detail!: string;

  @Nested('Each bad field.', FieldErrorView, { optional: true, list: 20 })
  errors?: FieldErrorView[];
}

const logger = new Logger('Http');

const BROKER_PATHS =
  /^\/(admin\/(?!system)|(capabilities|consumers|producers|subscriptions|unsubscribe|health|atomservice|rssservice)(\/|$))/i;

function isUnrouted(error: unknown): boolean {
  return error instanceof HttpException && error.getStatus() === 404;
}

/** The agent's API lies at the root, so a path that is in no other API's part gets the agent's answer. */
function isUnknownToAgent(error: unknown, request: Request): boolean {
  return isUnrouted(error) && !prefixUsedBy(request) && !BROKER_PATHS.test(request.path);
}

/** What the caller is told of any error. Unexpected ones are logged here, and their text stays in the log. */
function toProblem(error: unknown, request: Request, database: DatabaseHealth): Problem {
  if (error instanceof Problem) return error;
  if (isUnrouted(error))
    return new Problem('not-found', `There is no route ${request.method} ${request.path}.`);
  if (error instanceof HttpException && error.getStatus() < 500)
    return new Problem('invalid-input', error.message);
  const outage = database.problemOf(error);
  if (outage) return outage;
  logger.error({ err: error, req: { id: request.res?.getHeader('X-Request-Id') } }, 'Unexpected error');
  return new Problem(
    'internal',
    'Something went wrong. The log has the cause, under the X-Request-Id of this answer.',
  );
}

/** Answers any error. An API with an error body of its own overrides `send`, and names the class in `@UseFilters`. */
@Catch()
export class ProblemFilter implements ExceptionFilter {
  // A property, so that a subclass need not pass it on.
  @Inject(DatabaseHealth)
  private readonly database!: DatabaseHealth;

  catch(error: unknown, host: ArgumentsHost): void {
    const request = host.switchToHttp().getRequest<Request>();
    const response = host.switchToHttp().getResponse<Response>();
    const problem = toProblem(error, request, this.database);
    if (response.headersSent) return void response.destroy();
    if (isUnknownToAgent(error, request))
      return void response.status(400).type('text/plain').send('Unrecognized service path.\n');
    if (problem.status === 401)
      response.setHeader('WWW-Authenticate', 'Bearer realm="tocsin", HMAC-SHA256 realm="tocsin"');
    if (problem.status === 503) response.setHeader('Retry-After', '5');
    if (problem instanceof RateLimited) response.setHeader('Retry-After', problem.retryAfterSeconds);
    this.send(response.status(problem.status), problem);
  }

  /** The status and headers are already set. The request is `response.req`. */
  protected send(response: Response, { code, status, message, errors }: Problem): void {
    const body: ProblemView = {
      type: `urn:tocsin:problem:${code}`,
      title: PROBLEMS[code].title,
      status,
      code,
      detail: message,
      errors: errors.length > 0 ? errors : undefined,
    };
    response.type('application/problem+json').json(body);
  }
}
