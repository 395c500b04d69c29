import { SaxesParser } from 'saxes';
import { Problem } from '../platform/errors/problem';
import { piecesOf } from '../platform/text/pieces';
import { atOnce, Steps } from '../platform/time/steps';
import { decodeXml } from './decode-xml';
import { withoutForbidden } from './write-xml';

export const XML_LIMITS = {
  xmlDepth: 64,
  xmlElements: 500_000,
  xmlAttributes: 500_000,
  xmlAttributesEach: 200,
  xmlTexts: 1_500_000,
} as const;

const PIECE_LENGTH = 128 * 1024;

export interface XmlElement {
  namespace: string;
  /** Without its prefix. */
  name: string;
  attributes: Partial<Record<string, string>>;
  content: (XmlElement | string)[];
}

export function childrenOf({ content }: XmlElement, name?: string): XmlElement[] {
  return content.filter(
    (node): node is XmlElement => typeof node !== 'string' && (name === undefined || node.name === name),
  );
}

function allTextOf(node: XmlElement | string): string {
  if (typeof node === 'string') return node;
  return node.name === 'br' ? '\n' : node.content.map(allTextOf).join('');
}

/** Whether `textOf` would give any, without joining all of it. */
export function hasText(node: XmlElement | string): boolean {
  return typeof node === 'string' ? /\S/.test(node) : node.name !== 'br' && node.content.some(hasText);
}

/** Trimmed, and with the text of any markup inside it. */
export function textOf(element: XmlElement | undefined): string {
  return element ? allTextOf(element).trim() : '';
}

function refuse(detail: string): never {
  throw new Problem('malformed-body', detail);
}

/** The parser joins a text bit by bit, and V8 keeps every joint, at 32 bytes each, until the text is looked at. */
function compacted(text: string): string {
  Number(text);
  return text;
}

function counter(most: number, what: string): () => void {
  let count = 0;
  return () => {
    if (++count > most) refuse(`The document has more than ${most} ${what}.`);
  };
}

function* parse(text: string, warnings: string[]): Steps<XmlElement> {
  const document: XmlElement = { namespace: '', name: '', attributes: {}, content: [] };
  const open = [document];
  const append = (node: XmlElement | string): void => void open[open.length - 1].content.push(node);
  const countElement = counter(XML_LIMITS.xmlElements, 'elements');
  const countAttribute = counter(XML_LIMITS.xmlAttributes, 'attributes');
  const countText = counter(XML_LIMITS.xmlTexts, 'pieces of text');
  let ownAttributes = 0;
  const appendText = (piece: string): void => {
    countText();
    append(compacted(piece));
  };

  const parser = new SaxesParser({ xmlns: true });
  parser.on('error', ({ message }) =>
    refuse(`The document is not well-formed XML, at line and column ${message.slice(0, 200).toWellFormed()}`),
  );
  parser.on('doctype', (doctype) =>
    refuse(
      /^\s*html\b/i.test(doctype)
        ? 'The document is an HTML page.'
        : 'The document has a DTD (DOCTYPE), which is never read. Leave it out.',
    ),
  );
  parser.on('attribute', ({ value }) => {
    countAttribute();
    compacted(value);
    if (++ownAttributes > XML_LIMITS.xmlAttributesEach)
      refuse(`An element has more than ${XML_LIMITS.xmlAttributesEach} attributes.`);
  });
  parser.on('opentag', ({ uri, local, attributes }) => {
    if (open.length > XML_LIMITS.xmlDepth)
      refuse(`The document is nested deeper than ${XML_LIMITS.xmlDepth} levels.`);
    countElement();
    ownAttributes = 0;
    const values = Object.fromEntries(Object.values(attributes).map(({ name, value }) => [name, value]));
    const element = { namespace: uri, name: local, attributes: values, content: [] };
    append(element);
    open.push(element);
  });
  parser.on('closetag', () => open.pop());
  parser.on('text', appendText);
  parser.on('cdata', appendText);
  let [hasBegun, isMended] = [false, false];
  for (const piece of piecesOf(text, PIECE_LENGTH)) {
    const allowed = withoutForbidden(piece);
    isMended ||= allowed !== piece;
    const kept: string = hasBegun ? allowed : allowed.trimStart();
    if (!hasBegun && /^[^<]/.test(kept)) refuse('The document is not XML: it does not begin with "<".');
    hasBegun ||= kept !== '';
    // The parser would do the same, but ten times more slowly.
    parser.write(kept.split(/\r\n?/).join('\n'));
    compacted((parser as unknown as { text: string }).text);
    yield;
  }
  if (!hasBegun) refuse('The document is empty.');
  if (isMended) warnings.push('encoding: characters that XML forbids were read as spaces');
  parser.close();
  return childrenOf(document)[0];
}

/** Gives the root element. With no DTD there are no entities to expand, and nothing is ever fetched. */
export function readingXml(
  bytes: Buffer,
  charset: string | undefined,
  warnings: string[],
): Steps<XmlElement> {
  return parse(decodeXml(bytes, charset, warnings).trim(), warnings);
}

export function readXml(bytes: Buffer, charset: string | undefined, warnings: string[]): XmlElement {
  return atOnce(readingXml(bytes, charset, warnings));
}
