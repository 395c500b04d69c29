import {
  applyDecorators,
  CallHandler,
  ExecutionContext,
  Injectable,
  NestInterceptor,
  SetMetadata,
  UseInterceptors,
} from '@nestjs/common';
import type { Request } from 'express';
import { mergeMap, Observable } from 'rxjs';
import type { Caller } from '../auth/caller';
import { Database } from '../platform/database/database';
import { Located } from '../platform/http/answers';
import type { Action, Subject } from './actions';
import { Audit } from './audit';

const AUDITED = Symbol('audited');

/** Takes the path's parameters and the route's answer. Gives undefined if there is nothing to record. */
type SubjectOf<Answer> = (path: Record<string, string>, answer: Answer) => Subject | undefined;

@Injectable()
class AuditInterceptor implements NestInterceptor {
  constructor(
    private readonly audit: Audit,
    private readonly database: Database,
  ) {}

  intercept(context: ExecutionContext, next: CallHandler): Observable<unknown> {
    const [action, subjectOf] = Reflect.getMetadata(AUDITED, context.getHandler()) as [
      Action,
      SubjectOf<unknown>,
    ];
    const { user, params } = context.switchToHttp().getRequest<Request<Record<string, string>>>();
    return next.handle().pipe(
      mergeMap(async (answer: unknown) => {
        const subject = subjectOf(params, answer instanceof Located ? answer.body : answer);
        if (subject) await this.audit.record(this.database, user as Caller, action, subject);
        return answer;
      }),
    );
  }
}

/**
 * Records a route's success before it is answered. So no token, key or file is handed out unrecorded.
 *
 * @example
 * @Audited('producer.delete', ({ producerId }) => ({ type: 'producer', id: producerId }))
 */
export function Audited<Answer>(action: Action, subjectOf: SubjectOf<Answer>): MethodDecorator {
  return applyDecorators(SetMetadata(AUDITED, [action, subjectOf]), UseInterceptors(AuditInterceptor));
}
