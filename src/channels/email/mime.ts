import { randomUUID } from 'node:crypto';
import MailComposer from 'nodemailer/lib/mail-composer';
import { encodeWord, foldLines } from 'nodemailer/lib/mime-funcs';
import { encode, wrap } from 'nodemailer/lib/qp';
import type { OutgoingMessage } from '../../delivery/channel';
import type { Settings } from '../../platform/config/settings';

export const CRLF = '\r\n';
export const SOFT_BREAK = `=${CRLF}`;

// One short of the limit, which leaves room for the "=" that joins it to the next piece.
export function quotedPrintable(text: string): string {
  return wrap(encode(text.replace(/\r\n?|\n/g, CRLF)), 75);
}

/** A MIME part with a gap. Soft line breaks vanish on decoding, so the three pieces can be encoded apart. */
function partWithGap(type: string, before: string, gap: string, after: string): { raw: string } {
  const headers = `Content-Type: ${type}; charset=utf-8${CRLF}Content-Transfer-Encoding: quoted-printable${CRLF}${CRLF}`;
  return { raw: headers + quotedPrintable(before) + SOFT_BREAK + gap + quotedPrintable(after) };
}

// nodemailer passes "=?…?=" through, and a mail program would decode it into words that nobody wrote.
function subjectHeader(subject: string): { prepared: true; value: string } {
  const isPlain = /^[\x20-\x7e]*$/.test(subject) && !subject.includes('=?');
  const folded = foldLines(`Subject: ${isPlain ? subject : encodeWord(subject, 'Q', 52)}`, 76);
  return { prepared: true, value: folded.slice('Subject:'.length).trimStart() };
}

/** Where a footer goes. */
export function endOfBody(html: string): number {
  const found = html.search(/<\/body>(?![^]*<\/body>)/i);
  return found < 0 ? html.length : found;
}

function partsOf(
  { text, html }: OutgoingMessage,
  gap: string,
): { text: { raw: string }; html?: { raw: string } } {
  const textPart = partWithGap('text/plain', `${text}\n`, gap, '');
  if (!html) return { text: textPart };
  const bodyEnd = endOfBody(html);
  return { text: textPart, html: partWithGap('text/html', html.slice(0, bodyEnd), gap, html.slice(bodyEnd)) };
}

function without(names: string, headers: string): string {
  return headers.replace(new RegExp(`^(${names}):.*\\r\\n([ \\t].*\\r\\n)*`, 'gim'), '');
}

/** The whole mail but for its recipient's own headers, with `gap` at the end of the text and of the HTML. */
export async function mimeOf(
  message: OutgoingMessage,
  mailFrom: Settings['mailFrom'],
  gap: string,
): Promise<string> {
  const { subject, attachments, language, notificationId, priority, data } = message;
  const { text, html } = partsOf(message, gap);
  const head = {
    from: typeof data?.senderName === 'string' ? { ...mailFrom, name: data.senderName } : mailFrom,
    headers: {
      Subject: subjectHeader(subject),
      'X-Notification-Id': notificationId,
      'Auto-Submitted': 'auto-generated',
      'Content-Language': language,
      ...(priority === 'urgent' && { Importance: 'high', 'X-Priority': '1' }),
    },
    normalizeHeaderKey: (key: string) => key.replace(/^X-Notification-ID$/i, 'X-Notification-Id'),
  };

  // Finished parts need only joining, and the composer's streams would cost several times the rest.
  if (attachments.length === 0) {
    const written = new MailComposer({ ...head, messageId: '<->' }).compile().buildHeaders() + CRLF;
    const headers = without(
      'Message-ID|Date|Content-Type|Content-Transfer-Encoding',
      Buffer.from(written).toString('latin1'),
    );
    if (!html) return headers + text.raw;
    const boundary = randomUUID();
    const type = `Content-Type: multipart/alternative;${CRLF} boundary="${boundary}"`;
    return [
      headers + type,
      '',
      `--${boundary}`,
      text.raw,
      `--${boundary}`,
      html.raw,
      `--${boundary}--`,
      '',
    ].join(CRLF);
  }

  const files = attachments.map(({ filename, mediaType, content }) => ({
    filename,
    content,
    // A container type would have its bytes read as MIME structure.
    contentType: /^(multipart|message)\//i.test(mediaType) ? 'application/octet-stream' : mediaType,
    contentTransferEncoding: 'base64' as const,
  }));
  const raw = (
    await new MailComposer({ ...head, text, html, attachments: files }).compile().build()
  ).toString('latin1');
  const headerEnd = raw.indexOf(CRLF + CRLF) + CRLF.length;
  return without('Message-ID|Date', raw.slice(0, headerEnd)) + raw.slice(headerEnd);
}
