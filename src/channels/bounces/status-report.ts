import PostalMime, { Attachment } from 'postal-mime';
import { messageOf } from '../../platform/errors/caught';
import { Problem } from '../../platform/errors/problem';
import { UUID } from '../../platform/input/standard-fields';
import { decodeText } from '../../platform/text/encoding';

export interface RecipientStatus {
  /** In lower case. The mail may have been passed on from one address to another. */
  finalRecipient: string;
  originalRecipient?: string;
  action: string;
  status: string;
  diagnostic: string;
}

/** A delivery status notification of RFC 3464. */
export interface StatusReport {
  deliveryId?: string;
  recipients: RecipientStatus[];
}

type Fields = Map<string, string>;

const STATUS_PART = /^message\/(global-)?delivery-status$/i;
const RETURNED_PART = /^(message\/(rfc822|global|global-headers)|text\/rfc822-headers)$/i;
const MOST_BYTES_OF_A_PART = 65_536;
const MOST_BYTES_READ = 4 * MOST_BYTES_OF_A_PART;

/** Groups of header-like fields, with an empty line between groups. */
function groupsOf({ content }: Attachment): Fields[] {
  const bytes = typeof content === 'string' ? Buffer.from(content) : Buffer.from(new Uint8Array(content));
  const text = bytes.toString('utf8', 0, MOST_BYTES_OF_A_PART).replace(/\r\n?/g, '\n').trim();
  return text.split(/\n[ \t]*\n/).map((group) => {
    const lines = group.replace(/\n[ \t]+/g, ' ').matchAll(/^([\w-]+)[ \t]*:(.*)$/gm);
    return new Map(Array.from(lines, ([, name, value]) => [name.toLowerCase(), value.trim()]));
  });
}

/** Fields such as `rfc822; name@example.org` begin with their kind. */
function withoutKind(field: string): string {
  return field.replace(/^[\w-]+\s*;\s*/, '');
}

function addressIn(field: string): string {
  return withoutKind(field).replace(/^<|>$/g, '').toLowerCase();
}

function statusOf(fields: Fields): RecipientStatus[] {
  const [final, original, action] = ['final-recipient', 'original-recipient', 'action'].map((name) =>
    fields.get(name),
  );
  if (!final || !action) return [];
  const diagnostic = withoutKind(fields.get('diagnostic-code') ?? '');
  const stated = /^\d\.\d+\.\d+/.exec(fields.get('status') ?? '')?.[0] ?? '';
  // Exim states 5.0.0 for everything, and leaves the real status in the other server's words.
  const quoted = stated === '5.0.0' ? /^\d{3}[ -](5\.\d+\.\d+)/.exec(diagnostic)?.[1] : undefined;
  return [
    {
      finalRecipient: addressIn(final),
      originalRecipient: original && addressIn(original),
      action: action.split(/[\s(]/)[0].toLowerCase(),
      status: quoted ?? stated,
      diagnostic,
    },
  ];
}

/** A mail server pipes bytes in any encoding. Only an editor adds a byte-order mark, UTF-16 or bare CRs. */
function asPiped(raw: Buffer): Buffer {
  const isResaved = raw[0] >= 0xef || raw.subarray(0, 4).includes(0) || !raw.includes('\n');
  return isResaved ? Buffer.from(decodeText(raw).replace(/\r\n?/g, '\n')) : raw;
}

/** The report and the returned headers come first. The rest is the returned mail, which is slow to parse. */
function beginningOf(raw: Buffer): Buffer {
  return raw.subarray(0, MOST_BYTES_READ);
}

export async function readStatusReport(raw: Buffer): Promise<StatusReport> {
  const { attachments } = await PostalMime.parse(asPiped(beginningOf(raw)), {
    forceRfc822Attachments: true,
  }).catch((error: unknown) => {
    throw new Problem('malformed-body', `The body cannot be read as a mail: ${messageOf(error)}`);
  });
  const [groups, returned] = [STATUS_PART, RETURNED_PART].map((type) => {
    const part = attachments.find(({ mimeType }) => type.test(mimeType));
    return part ? groupsOf(part) : [];
  });
  const recipients = groups.flatMap(statusOf);
  if (recipients.length === 0) {
    throw new Problem(
      'malformed-body',
      'The body is not a bounce: it has no message/delivery-status part with a Final-Recipient and an Action.',
    );
  }
  const ids = [
    groups[0].get('original-envelope-id'),
    returned
      .at(0)
      ?.get('message-id')
      ?.replace(/^<|@.*/g, ''),
  ];
  return { deliveryId: ids.find((id) => id && UUID.test(id)), recipients };
}
