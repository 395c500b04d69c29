import type { OutgoingMessage } from '../delivery/channel';
import { escapeHtml } from '../rendering/html';
import { phrasesFor } from '../rendering/packs/packs';

const STYLE = 'max-width:600px;margin:16px auto 0;font-weight:bold';

function atEndOfBody(html: string, addition: string): string {
  const bodyEnd = Array.from(html.matchAll(/<\/body\s*>/gi)).at(-1)?.index ?? html.length;
  return html.slice(0, bodyEnd) + addition + html.slice(bodyEnd);
}

/** The words of a message that no provider took for its size, and a last line that names the files left out. */
export function withoutAttachments(message: OutgoingMessage): OutgoingMessage {
  const { text, html, language, attachments } = message;
  if (attachments.length === 0) return message;
  const names = new Set(attachments.map(({ filename }) => filename));
  const line = `${phrasesFor(language).tooLarge}: ${[...names].join(', ')}`;
  return {
    ...message,
    text: `${text}\n\n${line}`,
    html: html && atEndOfBody(html, `<p dir="auto" style="${STYLE}">${escapeHtml(line)}</p>\n`),
    attachments: [],
  };
}
