/** A real limit is found in fewer steps down than this. */
const MOST_FALLS = 6;
/** Near a real limit, more messages than this pass between two slowdowns. */
const FEW_ACCEPTANCES = 20;
const MOST_CLOSE_SLOWDOWNS = 4;
const FORGOTTEN_AFTER_MS = 30_000;
const DISPROVED_FOR_MS = 300_000;

/**
 * Some providers refuse a share of messages at any rate, such as each first try. Slowing ever further would only make
 * the alert late. So full pace is tried again, and kept unless most messages are then refused.
 */
export class Futility {
  private falls = 0;
  private closeSlowdowns = 0;
  private acceptances = 0;
  /** How far refusals outnumber acceptances. Undefined unless slowing is held to be futile. */
  private excess?: number;
  private refusedAt = -Infinity;
  private disprovedAt = -Infinity;

  constructor(private readonly mostAtOnce: number) {}

  accepted(): void {
    this.acceptances++;
    if (this.excess !== undefined) this.excess = Math.max(this.excess - 1.1, 0);
  }

  refused(now: number): void {
    if (now - this.refusedAt > FORGOTTEN_AFTER_MS) this.reset();
    this.refusedAt = now;
    if (this.excess === undefined || ++this.excess <= 2 * this.mostAtOnce) return;
    this.reset();
    this.disprovedAt = now;
  }

  /** Asked at each slowdown. `isFall` if it would end below the one before. */
  holds(isFall: boolean, now: number): boolean {
    this.falls = isFall ? this.falls + 1 : 0;
    this.closeSlowdowns = this.acceptances < FEW_ACCEPTANCES ? this.closeSlowdowns + 1 : 0;
    this.acceptances = 0;
    const isSuspected = this.falls >= MOST_FALLS || this.closeSlowdowns >= MOST_CLOSE_SLOWDOWNS;
    if (isSuspected && now - this.disprovedAt > DISPROVED_FOR_MS) this.excess ??= 0;
    return this.excess !== undefined;
  }

  private reset(): void {
    this.excess = undefined;
    this.falls = this.closeSlowdowns = 0;
  }
}
