import type { OutgoingMessage, Shown } from '../../delivery/channel';
import { PDF_FONTS, renderPdf } from '../../rendering/pdf';
import { fitted } from '../fitted';
import { CHANNEL_LIMITS } from '../limits';

/** Laying out a word takes time by the square of its length, so a longer one is given places to break. */
const LONG_WORD = /\S{200}(?=\S)/gu;

function printable(text: string): string {
  return fitted(text, ({ length }) => length <= CHANNEL_LIMITS.faxCharacters)
    .normalize('NFC')
    .replace(/\r\n?/g, '\n')
    .replace(/[^\P{Cc}\n]/gu, ' ')
    .replace(LONG_WORD, '$&\n');
}

export function faxWords({ subject, text }: Pick<OutgoingMessage, 'subject' | 'text'>): Shown {
  return {
    subject: printable(subject),
    text: printable(text),
    isCut: text.length > CHANNEL_LIMITS.faxCharacters,
  };
}

/** Large black type on white, which survives a fax's resolution. */
export function faxPage({ subject, text, language }: OutgoingMessage, sender: string): Promise<Buffer> {
  return renderPdf({ margin: 56, lang: language, info: { Title: subject } }, (document) => {
    document.fontSize(12).text(sender).moveDown();
    document.font(PDF_FONTS.bold).fontSize(20).text(printable(subject)).moveDown(0.75);
    document.font(PDF_FONTS.regular).fontSize(14).text(printable(text), { lineGap: 3 });
  });
}
