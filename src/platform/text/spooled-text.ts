import { getDecoder } from 'iconv-lite';

/** Text in a known encoding that can be read from its start any number of times. */
export class SpooledText {
  constructor(
    private readonly bytes: () => AsyncIterable<Buffer>,
    readonly encoding: string,
  ) {}

  async *chunks(): AsyncGenerator<string> {
    const decoder = getDecoder(this.encoding);
    for await (const chunk of this.bytes()) yield decoder.write(chunk);
    const rest = decoder.end();
    if (rest) yield rest;
  }

  /** The beginning of the text, enough to tell its format. */
  async head(): Promise<string> {
    for await (const chunk of this.chunks()) return chunk;
    return '';
  }
}
