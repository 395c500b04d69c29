import { Readable } from 'node:stream';
import { setImmediate as nextTurn } from 'node:timers/promises';
import DKIM from 'nodemailer/lib/dkim';
import type { MailSettings } from './mail-settings';
import { lengthOf, PIECE_BYTES, piecesOf } from './smtp-data';

const SIGNED_HEADERS = [
  'From:Subject:Date:Message-ID:To:MIME-Version:Content-Type:Content-Transfer-Encoding',
  'In-Reply-To:References:List-Unsubscribe:List-Unsubscribe-Post:X-Tocsin-Delivery',
].join(':');

async function* inTurns(parts: Buffer[]): AsyncGenerator<Buffer> {
  for (const piece of piecesOf(parts)) {
    yield piece;
    await nextTurn();
  }
}

export class DkimSigner {
  private readonly dkim: DKIM;

  constructor(settings: NonNullable<MailSettings['dkim']>) {
    this.dkim = new DKIM({ ...settings, headerFieldNames: SIGNED_HEADERS });
  }

  /** Of nodemailer's signed copy only the new header is kept, so that recipients still share the parts. */
  async sign(parts: Buffer[]): Promise<Buffer[]> {
    const bytes = lengthOf(parts);
    const copy = this.dkim.sign(bytes > PIECE_BYTES ? Readable.from(inTurns(parts)) : Buffer.concat(parts));
    const start: Buffer[] = [];
    let addedBytes = -bytes;
    for await (const chunk of copy as AsyncIterable<Buffer>) {
      if (addedBytes + bytes < PIECE_BYTES) start.push(chunk);
      addedBytes += chunk.length;
    }
    return [Buffer.concat(start, addedBytes), ...parts];
  }
}
