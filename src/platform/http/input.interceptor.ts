import { CallHandler, ExecutionContext, Injectable, NestInterceptor, SetMetadata } from '@nestjs/common';
import type { Request } from 'express';
import { lastValueFrom, Observable, of } from 'rxjs';
import { invalid } from '../errors/problem';
import { shapeOf } from '../input/field-registry';
import { queryFieldName } from '../input/read-input';
import { BodyTurns } from './body-turns';
import { callerNameOf } from './caller-name';
import { isStreamed, parsedBody, receiveBody } from './request-body';

const STRICT_FILTERS = Symbol('strict filters');

/** Has a bulk change refuse unknown filters, as every delete does. */
export const StrictFilters = (): MethodDecorator => SetMetadata(STRICT_FILTERS, true);

const NO_FILTER = Symbol('no filter');
type ParameterTest = (name: string, request: Request) => boolean;

/** Lets a delete take the query parameters that pass the test, since they were never meant as filters. */
export const IgnoresParameters = (test: ParameterTest): MethodDecorator => SetMetadata(NO_FILTER, test);

/** A misspelt filter must never turn "delete these" into "delete all". */
function refuseUnknownFilters(context: ExecutionContext, request: Request): void {
  const controller = context.getClass().prototype as object;
  const types = Reflect.getMetadata('design:paramtypes', controller, context.getHandler().name) as object[];
  const shapes = types.map(shapeOf);
  const isIgnored = Reflect.getMetadata(NO_FILTER, context.getHandler()) as ParameterTest | undefined;
  for (const parameter of Object.keys(request.query)) {
    if (isIgnored?.(parameter, request)) continue;
    if (shapes.some(({ byName }) => byName.has(queryFieldName(parameter)))) continue;
    const known = shapes.flatMap(({ fields }) => fields.map(({ property }) => property));
    throw invalid(parameter, `is not a filter of this route, which takes ${known.join(', ') || 'none'}`);
  }
  if (request.body !== undefined && JSON.stringify(request.body) !== '{}') {
    throw invalid('body', 'is not read here; filters go in the query string');
  }
}

@Injectable()
export class InputInterceptor implements NestInterceptor {
  constructor(private readonly turns: BodyTurns) {}

  async intercept(context: ExecutionContext, next: CallHandler): Promise<Observable<unknown>> {
    const request = context.switchToHttp().getRequest<Request>();
    if (request.url.includes('%00')) throw invalid('url', 'contains a NUL character');
    const size = isStreamed(context) ? 0 : (await receiveBody(context)).size;
    if (!this.turns.isNeededFor(size)) return this.handle(context, request, next);
    // The turn lasts until the route has answered, even if the client leaves first.
    const answer = this.turns.run(callerNameOf(request), size, async () => {
      try {
        return await lastValueFrom(await this.handle(context, request, next));
      } finally {
        request.body = undefined;
      }
    });
    return of(await answer);
  }

  private async handle(
    context: ExecutionContext,
    request: Request,
    next: CallHandler,
  ): Promise<Observable<unknown>> {
    if (!isStreamed(context)) request.body = await parsedBody(context);
    if (request.method === 'DELETE' || Reflect.hasMetadata(STRICT_FILTERS, context.getHandler()))
      refuseUnknownFilters(context, request);
    return next.handle();
  }
}
