import { traitsOf } from '../channel-types/channel-types';
import type { Mark, MessageContent, Variant } from './bulletin';
import { escapeHtml } from './html';
import type { Language } from './languages';
import { packFor } from './packs/packs';

const BANNER_STYLE =
  'max-width:568px;margin:0 auto 8px;padding:12px 16px;background:#ffd84d;color:#1b2026;font:bold 18px/1.4 Helvetica,Arial,sans-serif';
/** Where a banner can go in a topic's own HTML, best first. */
const OPENINGS = [/<body(\s[^<>]*)?>/i, /<\/head\s*>/i, /<html(\s[^<>]*)?>/i];

/** Such as `DRILL`. */
export function markLabel(mark: Mark, language: Language): string {
  return packFor(language).marks[mark];
}

/** Such as `DRILL: This is an exercise, not a real alert.` */
export function markNotice(mark: Mark, language: Language): string {
  return `${markLabel(mark, language)}: ${packFor(language).marks[`${mark}Note`]}`;
}

export function markedTitle(title: string, mark: Mark | undefined, language: Language): string {
  return mark ? `[${markLabel(mark, language)}] ${title}` : title;
}

/** The mark comes first, since a text is cut at its end. */
export function markedText(text: string, mark: Mark | undefined, { channel, language }: Variant): string {
  if (!mark) return text;
  const isShort = traitsOf(channel).wording === 'short';
  return isShort ? `${markLabel(mark, language)}: ${text}` : `${markNotice(mark, language)}\n\n${text}`;
}

function markedHtml(html: string, mark: Mark, language: Language): string {
  const notice = escapeHtml(markNotice(mark, language));
  const banner = `<p lang="${packFor(language).language}" dir="auto" style="${BANNER_STYLE}">${notice}</p>`;
  // A comment may hold a tag, as those for Outlook do, and a banner inside it would not show.
  const visible = html.replace(/<!--[^]*?(-->|$)/g, (comment) => ' '.repeat(comment.length));
  const opening = OPENINGS.map((tag) => tag.exec(visible)).find((match) => match !== null);
  const at = opening ? opening.index + opening[0].length : 0;
  return html.slice(0, at) + banner + html.slice(at);
}

/** Marks a finished message, so that no template can leave the mark out. */
export function marked(
  content: MessageContent,
  mark: Mark,
  variant: Variant,
  messageType: string,
): MessageContent {
  const { subject, heading = messageType, text, html } = content;
  const { language } = variant;
  return {
    ...content,
    mark,
    subject: markedTitle(subject, mark, language),
    heading: markedTitle(heading, mark, language),
    text: markedText(text || subject, mark, variant),
    html: html && markedHtml(html, mark, language),
  };
}
