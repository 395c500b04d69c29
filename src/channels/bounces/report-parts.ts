import PostalMime, { Attachment } from 'postal-mime';
import { messageOf } from '../../platform/errors/caught';
import { Problem } from '../../platform/errors/problem';
import { UUID } from '../../platform/input/standard-fields';
import { decodeText } from '../../platform/text/encoding';

/** By name in lower case. The values of a repeated field are joined. */
export type Fields = Map<string, string>;

/** A multipart/report of RFC 6522. A part that is missing is empty. */
export interface ReportParts {
  /** What it says to a human reader. */
  explanation: string;
  /** The groups of fields in a bounce. */
  deliveryStatus: Fields[];
  /** The fields of a feedback report. */
  feedback: Fields;
  /** The headers of the mail that it is about. */
  returned: Fields;
}

const STATUS_PART = /^message\/(global-)?delivery-status$/i;
const FEEDBACK_PART = /^message\/feedback-report$/i;
const RETURNED_PART = /^(message|text)\/(rfc822|global)(-headers?)?$/i;
const MOST_BYTES_OF_A_PART = 65_536;
const MOST_BYTES_READ = 4 * MOST_BYTES_OF_A_PART;

function fieldsOf(group: string): Fields {
  const fields: Fields = new Map();
  // Some servers leave the later lines of a quoted SMTP reply unindented.
  const unfolded = group.replace(/\n(?:[ \t]+|(?=\d{3}[ -]))/g, ' ');
  for (const [, name, value] of unfolded.matchAll(/^([\w-]+)[ \t]*:(.*)$/gm)) {
    const earlier = fields.get(name.toLowerCase());
    fields.set(name.toLowerCase(), earlier ? `${earlier} ${value.trim()}` : value.trim());
  }
  return fields;
}

/** Groups of header-like fields, with an empty line between groups. */
function groupsOf({ content }: Attachment): Fields[] {
  const bytes = typeof content === 'string' ? Buffer.from(content) : Buffer.from(new Uint8Array(content));
  const text = bytes.toString('utf8', 0, MOST_BYTES_OF_A_PART).replace(/\r\n?/g, '\n').trim();
  return text.split(/\n[ \t]*\n/).map(fieldsOf);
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

export async function readReportParts(raw: Buffer): Promise<ReportParts> {
  const { attachments, text = '' } = await PostalMime.parse(asPiped(beginningOf(raw)), {
    forceRfc822Attachments: true,
  }).catch((error: unknown) => {
    throw new Problem('malformed-body', `The body cannot be read as a mail: ${messageOf(error)}`);
  });
  const [deliveryStatus, feedback, returned] = [STATUS_PART, FEEDBACK_PART, RETURNED_PART].map((type) => {
    const part = attachments.find(({ mimeType }) => type.test(mimeType));
    return part ? groupsOf(part) : [];
  });
  return {
    explanation: text.slice(0, MOST_BYTES_OF_A_PART).replace(/\r\n?/g, '\n'),
    deliveryStatus,
    feedback: new Map(feedback.flatMap((group) => [...group])),
    returned: returned.at(0) ?? fieldsOf(''),
  };
}

/** The likeliest first. A relay may put an id of its own, in the same form, in place of any but our header. */
export function deliveryIdsIn({ explanation, deliveryStatus, feedback, returned }: ReportParts): string[] {
  const places = [
    returned.get('x-tocsin-delivery'),
    (deliveryStatus.at(0) ?? feedback).get('original-envelope-id'),
    returned.get('message-id'),
    // Some servers quote the headers in the text, and attach nothing.
    /^X-Tocsin-Delivery:(.*)/im.exec(explanation)?.[1],
  ];
  const ids = places.map((place = '') => place.trim().replace(/^<|[@>\s].*/g, ''));
  return [...new Set(ids.filter((id) => UUID.test(id)))];
}
