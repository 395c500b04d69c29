import { INBOX, traitsOf } from '../channel-types/channel-types';
import type { MessageContent, Variant } from './bulletin';
import { escapeHtml } from './html';
import { withName } from './sms-wording';

type Signable = Pick<MessageContent, 'subject' | 'text' | 'html' | 'signer'>;
/** Where a short text has the name. An alert may be cut at its end; a code should come first. */
export type Position = 'first' | 'last';

const STYLE =
  'max-width:552px;margin:16px auto 0;color:#49525c;font:bold 14px/1.5 Helvetica,Arial,sans-serif;text-align:center';

function isSigned(channel: Variant['channel']): boolean {
  // The inbox is on the organisation's own page, and a copy keeps another system's format.
  return channel !== INBOX && !traitsOf(channel).isCopy;
}

export function signedText(
  text: string,
  channel: Variant['channel'],
  organisation?: string,
  position: Position = 'first',
): string {
  if (!organisation || !isSigned(channel)) return text;
  return traitsOf(channel).wording === 'short'
    ? withName(text, organisation, position)
    : `${text.trimEnd()}\n\n${organisation}`;
}

export function unsignedText({ text, signer }: Signable): string {
  return signer && text.endsWith(`\n\n${signer}`) ? text.slice(0, -signer.length).trimEnd() : text;
}

function signedHtml(html: string, organisation: string): string {
  const at = [...html.matchAll(/<\/body\s*>/gi)].at(-1)?.index ?? html.length;
  return `${html.slice(0, at)}<p dir="auto" style="${STYLE}">${escapeHtml(organisation)}</p>\n${html.slice(at)}`;
}

/** Puts ORGANISATION_NAME into a finished message, so that no template can leave it out. */
export function signed<T extends Signable>(
  content: T,
  channel: Variant['channel'],
  organisation?: string,
  position?: Position,
): T {
  if (!organisation || content.signer || !isSigned(channel)) return content;
  const { subject, text, html } = content;
  return {
    ...content,
    signer: organisation,
    text: signedText(text || subject, channel, organisation, position),
    html: html && signedHtml(html, organisation),
  };
}
