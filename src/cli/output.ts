import type { Failure } from './failure';

const BAR_WIDTH = 24;
const LOG_INTERVAL_MS = 5000;

/** Text from a file or a server must not be able to steer the terminal. */
function printable(text: string): string {
  return text.replace(/[^\P{Cc}\n\t]/gu, '\ufffd');
}

export function count(amount: number): string {
  return amount.toLocaleString('en');
}

/** Such as "118 sent, 2 failed". */
export function tally(counts: Record<string, number>): string {
  return Object.entries(counts)
    .map(([name, amount]) => `${count(amount)} ${name}`)
    .join(', ');
}

export function table(rows: string[][]): string {
  const widths = rows[0].map((_, column) => Math.max(...rows.map((row) => row[column].length)));
  const line = (row: string[]): string => row.map((cell, column) => cell.padEnd(widths[column])).join('  ');
  return rows.map((row) => line(row).trimEnd()).join('\n');
}

function bar(fraction: number): string {
  const filled = '#'.repeat(Math.floor(fraction * BAR_WIDTH));
  return `[${filled.padEnd(BAR_WIDTH, '-')}] ${`${Math.floor(fraction * 100)}%`.padStart(4)}`;
}

/** Results go to standard output. Progress, warnings and errors go to standard error. */
export class Output {
  private showsBar = false;
  private logged = { at: performance.now(), line: '' };

  constructor(private readonly asJson: boolean) {}

  result(data: object, text: string): void {
    this.clearBar();
    console.log(this.asJson ? JSON.stringify(data) : printable(text));
  }

  note(text: string): void {
    this.clearBar();
    console.error(printable(text));
  }

  warn(warnings: string[]): void {
    for (const warning of warnings) this.note(`Warning: ${warning}`);
  }

  fail({ code, message, facts }: Failure): void {
    this.note(message);
    if (this.asJson) console.log(JSON.stringify({ error: { code, detail: message, ...facts } }));
  }

  /** A bar that is redrawn on a terminal. A log gets a line every few seconds instead. Without a fraction, only the label shows. */
  progress(fraction: number | undefined, label: string): void {
    const line = fraction === undefined ? label : `${bar(fraction)}  ${label}`;
    if (process.stderr.isTTY) {
      // A line that wraps could not be drawn over.
      process.stderr.write(`\r${line.slice(0, (process.stderr.columns || 80) - 1)}\x1b[K`);
      this.showsBar = true;
    } else if (line !== this.logged.line && performance.now() - this.logged.at >= LOG_INTERVAL_MS) {
      this.logged = { at: performance.now(), line };
      console.error(line);
    }
  }

  private clearBar(): void {
    if (this.showsBar) process.stderr.write('\r\x1b[K');
    this.showsBar = false;
  }
}
