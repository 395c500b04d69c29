import type { Fields, ReportParts } from './report-parts';

/** One recipient of a delivery status notification, RFC 3464. */
export interface RecipientStatus {
  /** In lower case. The mail may have been passed on from one address to another. */
  finalRecipient: string;
  originalRecipient?: string;
  action: string;
  status: string;
  /** The status in the refusing server's own reply, or else `status` again. */
  quotedStatus: string;
  diagnostic: string;
  /** The comment on its status. */
  comment: string;
  remoteHost?: string;
}

const MOST_CHARACTERS_JUDGED = 8192;

/** Fields such as `rfc822; name@example.org` begin with their kind. */
function withoutKind(field: string): string {
  return field.replace(/^[\w-]+\s*;\s*/, '');
}

function addressIn(field: string): string {
  return withoutKind(field).replace(/^<|>$/g, '').toLowerCase();
}

function statusOf(fields: Fields): RecipientStatus[] {
  const [final, original, action, remote] = [
    'final-recipient',
    'original-recipient',
    'action',
    'remote-mta',
  ].map((name) => fields.get(name));
  if (!final || !action) return [];
  const diagnostic = withoutKind(fields.get('diagnostic-code') ?? '');
  const [, stated = '', comment = ''] = /^(\d\.\d+\.\d+)?(.*)/.exec(fields.get('status') ?? '') ?? [];
  const quotedStatus =
    /\b[45]\d\d[ -]['#]?([45]\.\d{1,3}\.\d{1,3})\b(?!\.\d)/.exec(diagnostic)?.[1] ?? stated;
  return [
    {
      finalRecipient: addressIn(final),
      originalRecipient: original && addressIn(original),
      action: action.split(/[\s(]/)[0].toLowerCase(),
      // Exim states 5.0.0 for everything, and leaves the real status in the other server's words.
      status: stated === '5.0.0' ? quotedStatus : stated,
      quotedStatus,
      diagnostic,
      comment,
      remoteHost: remote && withoutKind(remote).split(/\s/)[0],
    },
  ];
}

export function recipientsIn({ deliveryStatus }: ReportParts): RecipientStatus[] {
  return deliveryStatus.flatMap(statusOf);
}

/**
 * All that a bounce says of why this recipient failed. Beside a diagnostic, only the paragraphs that name the
 * recipient count: the others are stock advice, which speaks of senders and block lists whatever the cause.
 */
export function wordsAbout(recipient: RecipientStatus, explanation: string): string {
  const { diagnostic, comment, finalRecipient, remoteHost } = recipient;
  const isDiagnosed = /\p{L}/u.test(diagnostic);
  const paragraphs = explanation
    .split(/\n[ \t]*\n/)
    .filter((paragraph) => !isDiagnosed || paragraph.toLowerCase().includes(finalRecipient));
  const words = [diagnostic, comment, ...paragraphs].join(' ').slice(0, MOST_CHARACTERS_JUDGED);
  // A host that is named "relay" or "auth" blames nobody.
  return (remoteHost ? words.replaceAll(remoteHost, '') : words).replace(/\s+/g, ' ').trim();
}
