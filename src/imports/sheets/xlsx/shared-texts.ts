import type { ZipEntry } from '../../../platform/archive/zip';
import { Problem } from '../../../platform/errors/problem';
import { LIMITS } from '../../../platform/limits';
import { damagedWorkbook, readWholePart, unescapedText } from './xml-part';

/** `<si/>` */
const FEWEST_BYTES_EACH = 5;

/** The texts that cells name by number. They are kept as bytes, since millions of strings take four times the room. */
export class SharedTexts {
  private readonly bytes: Buffer;
  private readonly ends: Uint32Array;
  private count = 0;

  /** Both are sized for the worst. The system gives memory only to the pages that are written. */
  private constructor(size: number) {
    this.bytes = Buffer.alloc(size);
    this.ends = new Uint32Array(Math.ceil(size / FEWEST_BYTES_EACH) + 1);
  }

  static async read(part: ZipEntry | undefined): Promise<SharedTexts> {
    if (!part) return new SharedTexts(0);
    if (part.size > LIMITS.workbookTextBytes) {
      throw new Problem(
        'too-large',
        `A workbook's texts may unpack to at most ${LIMITS.workbookTextBytes} bytes (workbookTextBytes). Save it as CSV.`,
      );
    }
    const texts = new SharedTexts(part.size);
    let text = '';
    let isText = false;
    let isPhonetic = false;
    await readWholePart(part, {
      open: (name) => {
        isText = name === 't' && !isPhonetic;
        if (name === 'rPh') isPhonetic = true;
      },
      text: (piece) => {
        if (isText) text += piece;
      },
      close: (name) => {
        isText = false;
        if (name === 'rPh') isPhonetic = false;
        if (name !== 'si') return;
        texts.add(unescapedText(text));
        text = '';
      },
    });
    return texts;
  }

  at(index: number): string {
    if (!Number.isInteger(index) || index < 0 || index >= this.count)
      throw damagedWorkbook('a cell names a text that it does not have');
    return this.bytes.toString('utf8', this.ends[index], this.ends[index + 1]);
  }

  private add(text: string): void {
    const start = this.ends[this.count];
    this.ends[++this.count] = start + this.bytes.write(text, start);
  }
}
