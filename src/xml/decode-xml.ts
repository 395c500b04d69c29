import { isAscii, isUtf8 } from 'node:buffer';
import { decodeText } from '../platform/text/encoding';

const DECLARED_ENCODING = /^\s*<\?xml\s[^>]*?encoding\s*=\s*["']([^"']+)["']/;
const UNICODE_LABEL = /^(utf|ucs|unicode|(us-)?ascii)/i;
const BYTE_ORDER_MARK = /^(efbbbf|fffe|feff|0000feff)/;

/** As in browsers: what is called Latin-1 is as good as always written on Windows, with its dashes and quotes. */
function widened(label: string): string {
  return /^(iso[-_]?8859-1|latin-?1)$/i.test(label) ? 'windows-1252' : label;
}

/** The legacy code page that a document's declaration names, if it names one. */
export function declaredCodePage(head: Buffer): string | undefined {
  const declared = DECLARED_ENCODING.exec(head.toString('latin1', 0, 1000))?.[1];
  return declared && !UNICODE_LABEL.test(declared) ? widened(declared) : undefined;
}

/** UTF-8 in which a letter was cut in two, as opposed to a code page, in which hardly any letter reads as UTF-8. */
function withStrayBytes(bytes: Buffer): string | undefined {
  const text = bytes.toString();
  let [beyondAscii, stray] = [0, 0];
  for (let index = 0; index < text.length; index++) {
    const code = text.charCodeAt(index);
    if (code > 0x7f) beyondAscii++;
    if (code === 0xfffd) stray++;
  }
  return stray < beyondAscii / 2 ? text : undefined;
}

/**
 * Reads by the byte-order mark, else the XML declaration, else the `charset` that came with the bytes.
 * Editors save a file in another encoding and leave its declaration, so the bytes may overrule it.
 */
export function decodeXml(bytes: Buffer, charset: string | undefined, warnings: string[]): string {
  const start = bytes.subarray(0, 4);
  if (start.includes(0) || BYTE_ORDER_MARK.test(start.toString('hex')) || isAscii(bytes))
    return decodeText(bytes);

  const declared = DECLARED_ENCODING.exec(bytes.toString('latin1', 0, 1000))?.[1];
  const [legacy] = [declared, charset].filter((label) => label && !UNICODE_LABEL.test(label));
  if (isUtf8(bytes)) {
    if (legacy) warnings.push(`encoding: is given as ${legacy}, but the text is UTF-8 and was read as that`);
    return decodeText(bytes);
  }
  const mended = legacy ? undefined : withStrayBytes(bytes);
  if (mended) {
    warnings.push('encoding: bytes that are not UTF-8 were read as \ufffd');
    return mended;
  }
  if (!legacy) warnings.push('encoding: the text is not UTF-8, and was read as windows-1252');
  return decodeText(bytes, legacy && widened(legacy));
}
