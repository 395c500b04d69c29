import { isUtf8 } from 'node:buffer';
import { decode, encodingExists } from 'iconv-lite';
import { Problem, quote } from '../errors/problem';

const LINE_FEED = 0x0a;

// The first bytes, with or without a byte-order mark. Text begins with ASCII, so the zeros tell the width.
const WIDE_ENCODINGS: [RegExp, string][] = [
  [/^(fffe0000|(?!00)..000000)/, 'utf-32le'],
  [/^(0000feff|000000(?!00))/, 'utf-32be'],
  [/^(fffe|(?!00)..00(?!00)..00)/, 'utf-16le'],
  [/^(feff|00(?!00)..00(?!00))/, 'utf-16be'],
  [/^efbbbf/, 'utf-8'],
];

/** A byte that the Western and the Central European Windows code page read as the same everyday character. */
function readsAlikeInCodePages(byte: number): boolean {
  const western = decode(Buffer.of(byte), 'windows-1252');
  return western === decode(Buffer.of(byte), 'windows-1250') && /[\p{L}°€–—‘’“”„«»\u00a0]/u.test(western);
}

const AMBIGUOUS_BYTES = Uint8Array.from({ length: 256 }, (_, byte) =>
  Number(byte > 0x7f && !readsAlikeInCodePages(byte)),
);

/** The text is in a Windows code page, and its bytes do not tell which. Who knows what it is about may still tell. */
export class UnknownCodePage extends Problem {
  constructor(line: number, byte: number) {
    super(
      'malformed-body',
      `The text is not UTF-8, and byte 0x${byte.toString(16)} on line ${line} depends on the code page. ` +
        'Save it as UTF-8, or name the code page in Content-Type, such as "text/csv; charset=windows-1250".',
    );
  }
}

/** Works out a text's encoding from its bytes, and refuses where it would have to guess. */
export class EncodingDetector {
  private readonly utf8 = new TextDecoder('utf-8', { fatal: true });
  private head = Buffer.alloc(0);
  private validUtf8 = true;
  private line = 1;
  private ambiguous?: { line: number; byte: number };

  push(chunk: Buffer): void {
    if (this.head.length < 4) this.head = Buffer.concat([this.head, chunk.subarray(0, 4)]);
    this.checkUtf8(chunk);
    for (let index = 0; !this.ambiguous && index < chunk.length; index++) {
      if (chunk[index] === LINE_FEED) this.line++;
      else if (AMBIGUOUS_BYTES[chunk[index]]) this.ambiguous = { line: this.line, byte: chunk[index] };
    }
  }

  result(declared?: string): string {
    this.checkUtf8();
    const start = this.head.subarray(0, 4).toString('hex');
    const marked = WIDE_ENCODINGS.find(([pattern]) => pattern.test(start))?.[1];
    if (marked && marked !== 'utf-8') return marked;
    if (!marked && declared && !isUtf8Label(declared)) return knownEncoding(declared);
    if (this.validUtf8) return 'utf-8';
    if (!this.ambiguous) return 'windows-1252';
    throw new UnknownCodePage(this.ambiguous.line, this.ambiguous.byte);
  }

  private checkUtf8(chunk?: Buffer): void {
    if (!this.validUtf8) return;
    try {
      this.utf8.decode(chunk, { stream: chunk !== undefined });
    } catch {
      this.validUtf8 = false;
    }
  }
}

function isUtf8Label(label: string): boolean {
  return /^(utf-?8|us-ascii)$/i.test(label);
}

function knownEncoding(label: string): string {
  // iconv-lite also answers to Node's binary encodings and its own internals, which are not character sets.
  const isCharacterSet = /^[a-z]/i.test(label) && !/^(hex|base64|binary|constructor)$/i.test(label);
  if (isCharacterSet && encodingExists(label)) return label;
  throw new Problem('unsupported-media-type', `The charset ${quote(label)} is not known.`);
}

/** Decodes a whole text and drops its byte-order mark. */
export function decodeText(bytes: Buffer, declared?: string): string {
  const isPlainUtf8 =
    (!declared || isUtf8Label(declared)) && !bytes.subarray(0, 4).includes(0) && isUtf8(bytes);
  if (isPlainUtf8) return decode(bytes, 'utf-8');
  const detector = new EncodingDetector();
  detector.push(bytes);
  return decode(bytes, detector.result(declared));
}
