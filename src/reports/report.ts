import { Descriptor, Value } from '../matching/parameters';
import { LIMITS } from '../platform/limits';
import { mapInSteps, Steps } from '../platform/time/steps';
import type { Bulletin, BulletinElement, Variant } from '../rendering/bulletin';
import { ElementSizes } from '../rendering/fitting-elements';
import { Formats } from '../rendering/formats';
import { Language } from '../rendering/languages';
import { andMore, labelOf, packFor } from '../rendering/packs/packs';
import { titleOf } from '../rendering/headings';
import { markedTitle } from '../rendering/marks';
import { periodOf } from '../rendering/official/block-facts';
import { asText } from '../rendering/official/credit-lines';
import { inShownOrder, type TemplateContext, templateContext } from '../rendering/template-context';
import { translationIn } from '../rendering/translations';
import { formatsFor } from '../rendering/variant-formats';

export interface Cell {
  /** As the reader writes it, without its unit. */
  text: string;
  number?: number;
}

export interface Column {
  /** With the unit, so that the cells hold bare numbers. */
  heading: string;
  cells: Cell[];
}

/** A table with a row for each element that matched. */
export interface Report {
  /** The word for it, in its language. */
  name: string;
  title: string;
  language: Language;
  /** What is said above the table. */
  paragraphs: string[];
  columns: Column[];
}

export function rowsOf({ columns }: Report): Cell[][] {
  return columns[0].cells.map((_, row) => columns.map(({ cells }) => cells[row]));
}

function columnHeadingOf({ name, labels, description, unit }: Descriptor, language: Language): string {
  const label = translationIn(labels, language) ?? description ?? name;
  return unit ? `${label} (${unit === 'degrees' ? '°' : unit})` : label;
}

function cellOf(values: Value[], descriptor: Descriptor, formats: Formats): Cell {
  const text = values.map((value) => formats.value(value, { ...descriptor, unit: undefined })).join(', ');
  return { text, number: values.length === 1 && typeof values[0] === 'number' ? values[0] : undefined };
}

/** Under "Until", an agency's block has the end of the event, and not the time when its message goes stale. */
function valuesOf(element: BulletinElement, { name }: Descriptor, isOfficial: boolean): Value[] {
  if (isOfficial && name === 'expires') return [periodOf(element).end?.toISOString() ?? []].flat();
  return element.parameters.filter((parameter) => parameter.name === name).map(({ value }) => value);
}

export function* reportOf(bulletin: Bulletin, given: Variant, isPrinted: boolean): Steps<Report> {
  const variant = inShownOrder(bulletin, given);
  const { language } = variant;
  const { topic, followup, issuedAt, expiresAt, mark } = bulletin;
  const formats = formatsFor(bulletin, variant, isPrinted);
  const { phrases } = formats;
  // Every row has a cell for each of the topic's parameters, given or not.
  const rows = new ElementSizes(bulletin)
    .fitting(variant.elements, { lines: Infinity, characters: LIMITS.messageLength })
    .slice(0, LIMITS.reportCells / (topic.parameters.length + 2));
  const leftOut = variant.elements.length - rows.length;
  const wordedWith = (elements: Variant['elements']): TemplateContext =>
    templateContext(bulletin, { ...variant, elements }, formats);
  const worded = yield* mapInSteps(rows, (row) => wordedWith([row]).elements[0]);
  const { heading, message, official } = templateContext(bulletin, variant, formats, 1);
  const columns: Column[] = [
    { heading: phrases.area, cells: worded.map(({ areas }) => ({ text: areas.join('; ') })) },
    ...(yield* mapInSteps(topic.parameters, (descriptor) => ({
      heading: columnHeadingOf(descriptor, language),
      cells: rows.map(({ element }) =>
        cellOf(valuesOf(bulletin.elements[element], descriptor, official !== undefined), descriptor, formats),
      ),
    }))),
    {
      heading: packFor(language).report.message,
      cells: worded.map(({ message = '' }) => ({ text: message })),
    },
  ];
  const filled = columns.filter(({ cells }) => cells.some(({ text }) => text));
  const shown = filled.length > 0 ? filled : columns.slice(0, 1);
  if (leftOut > 0)
    shown.forEach(({ cells }, index) => cells.push({ text: index === 0 ? andMore(leftOut, language) : '' }));
  const issue = official?.creditLines.map(asText) ?? [
    `${phrases.issued}: ${formats.moment(issuedAt)}`,
    expiresAt && `${phrases.validUntil}: ${formats.moment(expiresAt)}`,
  ];
  // A spreadsheet has no title, so its first heading carries the mark.
  shown[0].heading = markedTitle(shown[0].heading, mark, language);
  const titles = new Set([followup && labelOf(followup, phrases), titleOf(topic, language), heading]);
  return {
    name: packFor(language).report.name,
    title: markedTitle([...titles].filter(Boolean).join(': '), mark, language),
    language,
    paragraphs: [message, ...issue].flatMap((paragraph) => paragraph ?? []),
    columns: shown,
  };
}
