import { readFileSync } from 'node:fs';
import { buffer } from 'node:stream/consumers';
import { Language, scriptOf } from './languages';

/** Names for `document.font(…)`. PDF's built-in fonts lack letters such as č and ř. */
export const PDF_FONTS = { regular: 'DejaVuSans', bold: 'DejaVuSans-Bold' } as const;

/** The font has Arabic and Hebrew too, but PDFKit sets their words from left to right. */
const SCRIPTS = ['Latn', 'Grek', 'Cyrl', 'Armn', 'Geor'];
export const PRINTED_SCRIPTS = 'Latin, Greek, Cyrillic, Armenian and Georgian';
const OTHER_LETTER = new RegExp(
  `(?![${[...SCRIPTS, 'Zyyy'].map((script) => `\\p{sc=${script}}`).join('')}])\\p{L}`,
  'u',
);

export function canPrintLanguage(language: Language): boolean {
  return SCRIPTS.includes(scriptOf(language));
}

export function canPrint(text: string): boolean {
  return !OTHER_LETTER.test(text);
}

const fontFiles = new Map<string, Buffer>();

function fontFile(name: string): Buffer {
  const file = fontFiles.get(name) ?? readFileSync(require.resolve(`dejavu-fonts-ttf/ttf/${name}.ttf`));
  fontFiles.set(name, file);
  return file;
}

/** Hands `draw` an A4 document set in the regular font, and resolves to the finished file. */
export async function renderPdf(
  options: PDFKit.PDFDocumentOptions,
  draw: (document: PDFKit.PDFDocument) => void | Promise<void>,
): Promise<Buffer> {
  // Loaded on first use, since it is slow to load and many processes never need it.
  const { default: PDFDocument } = await import('pdfkit');
  const document = new PDFDocument({ size: 'A4', ...options });
  for (const name of Object.values(PDF_FONTS)) document.registerFont(name, fontFile(name));
  await draw(document.font(PDF_FONTS.regular));
  document.end();
  return buffer(document);
}
