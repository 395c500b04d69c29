import type { Formats } from '../formats';
import type { OfficialContext } from './official-context';

/** Who issued a warning and when, and what their terms ask to be said. */
export interface CreditLine {
  label?: string;
  text: string;
  url?: string;
}

export function creditLinesOf({ sent, senderName, credit }: OfficialContext, formats: Formats): CreditLine[] {
  const { issued, issuedBy, source } = formats.phrases;
  return [
    { label: issued, text: formats.moment(sent) },
    ...(senderName && senderName !== credit?.text ? [{ label: issuedBy, text: senderName }] : []),
    ...(credit ? [{ label: source, text: credit.text, url: credit.url }] : []),
    ...(credit?.notice ? [{ text: credit.notice }] : []),
  ];
}

export function asText({ label, text, url }: CreditLine): string {
  return [label && `${label}:`, text, url].filter(Boolean).join(' ');
}
