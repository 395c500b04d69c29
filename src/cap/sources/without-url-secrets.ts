import type { Caller } from '../../auth/caller';

const LOGIN = /(https?:\/\/)[^\s/@]*@/gi;
const QUERY = /(https?:\/\/[^\s?]*)\?\S+/gi;

/** A feed's URL may hold a key, and errors quote URLs. Only an admin sees them whole. */
export function withoutUrlSecrets<View extends object>(caller: Caller, view: View): View {
  if (caller.role === 'admin') return view;
  return JSON.parse(JSON.stringify(view), (_, value: unknown) =>
    typeof value === 'string' ? value.replace(LOGIN, '$1').replace(QUERY, '$1?…') : value,
  ) as View;
}
