import type { Request } from 'express';
import { booleanFromText } from '../platform/input/fields';

/**
 * What Donkey, the gateway in front of the original agent, adds to a call beside `user`. Some of its versions
 * also pass on the ticket of their own sign-on.
 */
export const USER_DETAILS = ['email', 'first-name', 'last-name', 'proxytoken'];

/** `email` is a filter if it is true or false, and otherwise the user's address. */
export function emailFilterOf(value: unknown): boolean | undefined {
  const flag = typeof value === 'string' ? booleanFromText(value.trim()) : value;
  return typeof flag === 'boolean' ? flag : undefined;
}

export function isUserDetail(name: string, value: unknown): boolean {
  const lower = name.toLowerCase();
  if (lower === 'email') return [value].flat().every((one) => emailFilterOf(one) === undefined);
  return USER_DETAILS.includes(lower);
}

/** Whether a query parameter only says who calls, or repeats a part of the path. */
export function selectsNothing(name: string, { query, params }: Request): boolean {
  return name.toLowerCase() === 'user' || isUserDetail(name, query[name]) || query[name] === params[name];
}
