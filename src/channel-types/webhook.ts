import { invalid, quote } from '../platform/errors/problem';
import { LIMITS } from '../platform/limits';
import type { ChannelTraits } from './traits';

const WEB_URL = /^https?:\/\/[!-~]+$/;

function readUrl(value: string, path: string): string {
  const href = URL.canParse(value) ? new URL(value).href : '';
  if (WEB_URL.test(href) && href.length <= LIMITS.addressLength) return href;
  throw invalid(path, `${quote(value)} is not an http or https URL`);
}

export const WEBHOOK: ChannelTraits = {
  wording: 'plain',
  address: { pattern: WEB_URL, read: readUrl, urlOf: (url) => url },
  needsConfirming: true,
  isSigned: true,
  neverSleeps: true,
};
