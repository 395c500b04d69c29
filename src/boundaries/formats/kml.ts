import { SaxesParser } from 'saxes';
import { Problem } from '../../platform/errors/problem';
import { LIMITS } from '../../platform/limits';
import { SpooledFile } from '../../platform/text/spooled-file';
import type { SpooledText } from '../../platform/text/spooled-text';
import { declaredCodePage } from '../../xml/decode-xml';
import { XML_LIMITS, XmlElement } from '../../xml/read-xml';
import { withoutForbidden } from '../../xml/write-xml';
import { readPlacemark } from './kml-placemark';
import type { SourceFeature } from './source';

const ROOTS = ['kml', 'Document', 'Folder', 'Placemark'];

function refuse(detail: string): never {
  throw new Problem('malformed-body', detail);
}

/** Editors save a file as Unicode and leave its declaration, so the bytes may overrule that. */
async function textOf(file: SpooledFile): Promise<SpooledText> {
  const declared = declaredCodePage(await file.head());
  if (!declared) return file.text();
  const utf8 = new TextDecoder('utf-8', { fatal: true });
  try {
    for await (const chunk of file.bytes()) utf8.decode(chunk, { stream: true });
  } catch {
    return SpooledFile.borrow({ ...file.lend(), charset: declared }).text();
  }
  return SpooledFile.borrow({ ...file.lend(), charset: undefined }).text();
}

/** Reads the Placemarks of a document, at any depth and one at a time. Nothing that it links to is fetched. */
export async function* readKml(file: SpooledFile): AsyncGenerator<SourceFeature> {
  const ready: XmlElement[] = [];
  /** The Placemark that is being read, and its open elements. */
  const open: XmlElement[] = [];
  let [depth, count, charactersHeld] = [0, 0, 0];

  // Google Earth uses prefixes that it does not declare, so namespaces are not checked.
  const parser = new SaxesParser();
  parser.on('error', ({ message }) =>
    refuse(`The KML is not well-formed XML, at line and column ${message.slice(0, 200).toWellFormed()}`),
  );
  parser.on('opentag', ({ name: prefixed, attributes }) => {
    const name = prefixed.replace(/^.*:/, '');
    if (depth === 0 && !ROOTS.includes(name)) {
      throw new Problem(
        'unsupported-media-type',
        `The file is XML that begins with <${name.slice(0, 60).toWellFormed()}>, and not KML. Convert it to GeoPackage or GeoJSON.`,
      );
    }
    if (++depth > XML_LIMITS.xmlDepth) refuse(`The KML is nested deeper than ${XML_LIMITS.xmlDepth} levels.`);
    if (open.length === 0 && name !== 'Placemark') return;
    const element = { namespace: '', name, attributes, content: [] };
    open.at(-1)?.content.push(element);
    open.push(element);
  });
  parser.on('closetag', () => {
    depth--;
    const element = open.pop();
    if (open.length > 0) return;
    charactersHeld = 0;
    if (element) ready.push(element);
  });
  for (const event of ['text', 'cdata'] as const) parser.on(event, (text) => open.at(-1)?.content.push(text));

  let hasBegun = false;
  const text = await textOf(file);
  for await (const chunk of text.chunks()) {
    if ((charactersHeld += chunk.length) > LIMITS.largeBodyBytes)
      throw new Problem(
        'too-large',
        `The element at line ${parser.line} is larger than ${LIMITS.largeBodyBytes} bytes.`,
      );
    parser.write(withoutForbidden(hasBegun ? chunk : chunk.trimStart()));
    hasBegun = true;
    for (const placemark of ready.splice(0)) yield readPlacemark(placemark, `Placemark ${++count}`);
  }
  parser.close();
}
