import { CallHandler, ExecutionContext, Injectable, NestInterceptor } from '@nestjs/common';
import { map, Observable } from 'rxjs';
import { ADDRESS_TYPES, CONTACT_TYPES } from '../channel-types/channel-types';
import { Page } from '../platform/http/answers';
import { isJsonObject } from '../platform/text/json';
import type { Caller } from './caller';

const SECRET_TYPES = new Set<unknown>(ADDRESS_TYPES.filter((type) => !CONTACT_TYPES.includes(type)));
const SHOWN_CHARACTERS = 4;

function concealAddress(_: string, item: unknown): unknown {
  if (!isJsonObject(item) || !SECRET_TYPES.has(item.type) || typeof item.value !== 'string') return item;
  return { ...item, value: `…${item.value.slice(-SHOWN_CHARACTERS)}` };
}

function concealed(answer: unknown): unknown {
  if (answer instanceof Page) return answer.map(concealed);
  const isData = Array.isArray(answer) || (isJsonObject(answer) && answer.constructor === Object);
  return isData ? JSON.parse(JSON.stringify(answer, concealAddress)) : answer;
}

/** Whoever knows a device's token can unregister it, and a webhook's URL may be its own key. So only admins see them. */
@Injectable()
export class ConcealedAddresses implements NestInterceptor {
  intercept(context: ExecutionContext, next: CallHandler): Observable<unknown> {
    const role = context.switchToHttp().getRequest<{ user?: Caller }>().user?.role;
    return role === 'viewer' || role === 'sender' ? next.handle().pipe(map(concealed)) : next.handle();
  }
}
