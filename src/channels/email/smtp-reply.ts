export interface Reply {
  code: number;
  /** The enhanced status of RFC 3463, such as 5.1.1, or empty. */
  status: string;
  /** Every line with its code, joined by line feeds. */
  text: string;
}

const LINE_FEED = 0x0a;
const REPLY_LINE = /^[2-5]\d\d(?:[ -]|$)/;
const STATUS = /^\d{3}[ -]#?([245]\.\d{1,3}\.\d{1,3})\b/;

export function replyOf(text: string): Reply {
  return { code: Number(text.slice(0, 3)), status: STATUS.exec(text)?.[1] ?? '', text };
}

/** Turns a relay's bytes into replies, wherever the network has split them. */
export class ReplyReader {
  /** Set once the bytes are no SMTP. Nothing is read after that. */
  fault?: string;
  private lineStart: Buffer[] = [];
  private lines: string[] = [];
  private bytes = 0;

  constructor(private readonly mostBytes = 1024 * 1024) {}

  get isMidReply(): boolean {
    return this.bytes > 0;
  }

  /** The replies that this chunk completes. */
  read(chunk: Buffer): Reply[] {
    const replies: Reply[] = [];
    for (let start = 0; start < chunk.length && !this.fault;) {
      const end = chunk.indexOf(LINE_FEED, start) + 1 || chunk.length;
      this.bytes += end - start;
      if (this.bytes > this.mostBytes) this.fault = `The relay sent a reply of over ${this.mostBytes} bytes.`;
      else if (chunk[end - 1] !== LINE_FEED) this.lineStart.push(chunk.subarray(start));
      else this.takeLine(this.lineEndingWith(chunk.subarray(start, end)), replies);
      start = end;
    }
    return replies;
  }

  private lineEndingWith(end: Buffer): string {
    const line = this.lineStart.length > 0 ? Buffer.concat([...this.lineStart.splice(0), end]) : end;
    return line.toString().trimEnd();
  }

  private takeLine(line: string, replies: Reply[]): void {
    if (REPLY_LINE.test(line)) this.lines.push(line);
    else if (line) this.fault = `The relay sent a line that is no SMTP reply: ${line.slice(0, 100)}`;
    const last = this.lines.at(-1);
    if (this.fault || last?.[3] === '-') return;
    if (last) replies.push(replyOf(this.lines.join('\n')));
    this.lines = [];
    this.bytes = 0;
  }
}
