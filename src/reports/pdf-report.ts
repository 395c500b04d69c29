import { inSlices, mapInSteps, Steps } from '../platform/time/steps';
import { PDF_FONTS, renderPdf } from '../rendering/pdf';
import { Report, rowsOf } from './report';

type Document = PDFKit.PDFDocument;

const MARGIN = 44;
const PADDING = 5;
const TABLE_FONT_SIZE = 9;
const WIDEST_COLUMN = 220;
const LONGEST_CELL_IN_GRID = 300;
const LABEL_WIDTH = 140;
/** Longer texts are set in several goes, each from a new line. */
const PASSAGE = /[^]{1,4000}(?:\s|$)|[^]{1,4000}/gu;
/** PDFKit keeps the layout of every word, at some 300 bytes a letter. */
const MOST_CHARACTERS_CACHED = 100_000;
const COLOURS = { text: '#1b1f24', band: '#eceff3', rule: '#c9ced6' };

/** The fonts draw a box for a control character, and a word without end takes very long to break. */
function printable(text: string): string {
  return text
    .replace(/\r\n?/g, '\n')
    .replace(/[^\P{Cc}\n]/gu, ' ')
    .replace(/\S{120}(?=\S)/gu, '$&\n');
}

function* setText(
  document: Document,
  text: string,
  left: number,
  options: PDFKit.Mixins.TextOptions = {},
): Steps<void> {
  for (const [passage] of printable(text).matchAll(PASSAGE)) {
    document.text(passage, left, document.y, options);
    yield;
  }
}

function widthOfPage({ page }: Document): number {
  return page.width - 2 * MARGIN;
}

function ruleAt(document: Document, y: number): void {
  document
    .moveTo(MARGIN, y)
    .lineTo(MARGIN + widthOfPage(document), y)
    .lineWidth(0.5)
    .stroke(COLOURS.rule);
}

/** Column widths that fill the page, or undefined if the table would not fit without breaking words. */
function* gridWidths(document: Document, { columns }: Report): Steps<number[] | undefined> {
  document.font(PDF_FONTS.bold).fontSize(TABLE_FONT_SIZE);
  const texts = columns.map(({ heading, cells }) => [
    ...new Set([heading, ...cells.map(({ text }) => text)]),
  ]);
  if (texts.flat().some((text) => text.length > LONGEST_CELL_IN_GRID || text.split('\n').length > 10))
    return undefined;
  const widthOf = (piece: string): number =>
    Math.min(document.widthOfString(piece), WIDEST_COLUMN) + 2 * PADDING + 1;
  const [least, wished]: number[][] = [[], []];
  for (const column of texts) {
    const words = yield* mapInSteps(column, (text) => Math.max(...text.split(/[ \n]/).map(widthOf)));
    least.push(Math.max(...words));
    wished.push(Math.max(...(yield* mapInSteps(column, widthOf))) - Math.max(...words) + 1);
  }
  const sum = (values: number[]): number => values.reduce((total, value) => total + value, 0);
  const spare = widthOfPage(document) - sum(least);
  const granted = Math.min(spare / sum(wished), 1);
  const rest = (spare - granted * sum(wished)) / columns.length;
  return spare < 0 ? undefined : least.map((width, index) => width + granted * wished[index] + rest);
}

function* drawGrid(document: Document, report: Report, widths: number[]): Steps<void> {
  const options = report.columns.map(({ cells }, index) => ({
    width: widths[index] - 2 * PADDING,
    align: cells.some(({ number }) => number !== undefined) ? ('right' as const) : ('left' as const),
  }));
  const heightOf = (texts: string[], font: string): number => {
    document.font(font);
    return (
      Math.max(...texts.map((text, index) => document.heightOfString(text || ' ', options[index]))) +
      2 * PADDING
    );
  };
  const drawRow = (texts: string[], font: string): void => {
    const [top, height] = [document.y, heightOf(texts, font)];
    if (font === PDF_FONTS.bold) document.rect(MARGIN, top, widthOfPage(document), height).fill(COLOURS.band);
    let left = MARGIN;
    texts.forEach((text, index) => {
      document.fillColor(COLOURS.text).text(text, left + PADDING, top + PADDING, options[index]);
      left += widths[index];
    });
    document.y = top + height;
    ruleAt(document, document.y);
  };

  const headings = report.columns.map(({ heading }) => printable(heading));
  yield* mapInSteps(rowsOf(report), (row, index) => {
    const texts = row.map(({ text }) => printable(text));
    const needed =
      heightOf(texts, PDF_FONTS.regular) + (index === 0 ? heightOf(headings, PDF_FONTS.bold) : 0);
    const isFull = document.y + needed > document.page.height - MARGIN;
    if (isFull) document.addPage();
    if (isFull || index === 0) drawRow(headings, PDF_FONTS.bold);
    drawRow(texts, PDF_FONTS.regular);
  });
}

/** A small table for each row, whose texts may run on over pages. */
function* drawSheets(document: Document, report: Report): Steps<void> {
  const label = { width: LABEL_WIDTH - PADDING };
  for (const row of rowsOf(report)) {
    for (const [index, { text }] of row.entries()) {
      if (!text) continue;
      const heading = printable(report.columns[index].heading);
      const height = document.font(PDF_FONTS.bold).heightOfString(heading, label) + 2 * PADDING;
      if (document.y + height > document.page.height - MARGIN) document.addPage();
      const { y: top, page } = document;
      ruleAt(document, top);
      document.text(heading, MARGIN, top + PADDING, label);
      if (document.page === page) document.y = top + PADDING;
      yield* setText(document.font(PDF_FONTS.regular), text, MARGIN + LABEL_WIDTH, {
        width: widthOfPage(document) - LABEL_WIDTH,
      });
      document.y = Math.max(document.y + PADDING, document.page === page ? top + height : 0);
    }
    document.moveDown(2);
  }
}

function* draw(document: Document, report: Report): Steps<void> {
  document
    .fillColor(COLOURS.text)
    .font(PDF_FONTS.bold)
    .fontSize(16)
    .text(printable(report.title))
    .moveDown(0.5);
  document.font(PDF_FONTS.regular).fontSize(10);
  for (const paragraph of report.paragraphs) {
    yield* setText(document, paragraph, MARGIN);
    document.moveDown(0.4);
  }
  document.moveDown();
  const widths = yield* gridWidths(document, report);
  yield* widths ? drawGrid(document, report, widths) : drawSheets(document, report);
}

export function pdfOf(report: Report): Promise<Buffer> {
  const { title, language, paragraphs, columns } = report;
  const texts = new Set([...paragraphs, ...columns.flatMap(({ cells }) => cells.map(({ text }) => text))]);
  const fontLayoutCache = [...texts].join('').length <= MOST_CHARACTERS_CACHED;
  return renderPdf(
    { margin: MARGIN, lang: language, displayTitle: true, info: { Title: title }, fontLayoutCache },
    (document) => inSlices(draw(document, report)),
  );
}
