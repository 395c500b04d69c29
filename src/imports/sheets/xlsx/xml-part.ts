import { SaxesParser } from 'saxes';
import type { ZipEntry } from '../../../platform/archive/zip';
import { Problem } from '../../../platform/errors/problem';
import { LIMITS } from '../../../platform/limits';
import { XML_LIMITS } from '../../../xml/read-xml';

export type Attributes = Partial<Record<string, string>>;

/** Names come without their prefix, which differs from one program to another. */
export interface XmlListener {
  open(name: string, attributes: Attributes): void;
  text?(text: string): void;
  close?(name: string): void;
}

export function damagedWorkbook(cause: string): Problem {
  return new Problem(
    'malformed-body',
    `The workbook is damaged: ${cause}. Open it in a spreadsheet and save it again.`,
  );
}

export function localName(name: string): string {
  const colon = name.indexOf(':');
  return colon < 0 ? name : name.slice(colon + 1);
}

/** A workbook writes the characters that XML forbids as `_x000D_`. */
export function unescapedText(text: string): string {
  if (!text.includes('_x')) return text;
  return text.replace(/_x([\dA-Fa-f]{4})_/g, (_, code: string) => String.fromCharCode(parseInt(code, 16)));
}

/** Tells `listener` of a file of the workbook, and after each piece gives what `take` has gathered from it. */
export async function* readPart<T>(part: ZipEntry, listener: XmlListener, take: () => T): AsyncGenerator<T> {
  const refuse = (cause: string): never => {
    throw damagedWorkbook(`${part.name.slice(0, 80)} ${cause}`);
  };
  let depth = 0;
  let bytesSinceTag = 0;
  const parser = new SaxesParser({ xmlns: false, position: false });
  parser.on('error', () => refuse('is not well-formed XML'));
  parser.on('doctype', () => refuse('has a DTD'));
  parser.on('opentag', ({ name, attributes }) => {
    if (++depth > XML_LIMITS.xmlDepth) refuse('is nested too deeply');
    bytesSinceTag = 0;
    listener.open(localName(name), attributes);
  });
  parser.on('closetag', ({ name }) => {
    depth--;
    listener.close?.(localName(name));
  });
  parser.on('text', (text) => listener.text?.(text));
  parser.on('cdata', (text) => listener.text?.(text));

  const decoder = new TextDecoder('utf-8', { fatal: true });
  const decode = (bytes?: Buffer): string => {
    try {
      return decoder.decode(bytes, { stream: bytes !== undefined });
    } catch {
      return refuse('is not UTF-8');
    }
  };
  for await (const bytes of part.bytes()) {
    bytesSinceTag += bytes.length;
    if (bytesSinceTag > LIMITS.workbookCellBytes)
      throw new Problem(
        'too-large',
        `A cell may have at most ${LIMITS.workbookCellBytes} bytes (workbookCellBytes).`,
      );
    parser.write(decode(bytes));
    yield take();
  }
  parser.write(decode()).close();
}

export async function readWholePart(part: ZipEntry, listener: XmlListener): Promise<void> {
  const pieces = readPart(part, listener, () => undefined);
  while (!(await pieces.next()).done);
}
