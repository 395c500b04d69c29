import type { Request } from 'express';
import { networkOf } from '../network/networks';

const names = new WeakMap<Request, string>();

export function nameCaller(request: Request, name: string): void {
  names.set(request, name);
}

/** The same for all requests of one caller. Until credentials have been checked, a caller is their network. */
export function callerNameOf(request: Request): string {
  return names.get(request) ?? `anonymous ${networkOf(request.ip)}`;
}
