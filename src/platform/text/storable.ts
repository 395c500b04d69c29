import { invalid, pathTo } from '../errors/problem';
import { LIMITS } from '../limits';

export type Key = string | number;

/** Refuses what JSON allows but PostgreSQL or a recursive reader would choke on. */
export class StorableCheck {
  private readonly trail: Key[] = [];

  constructor(private readonly root = '') {}

  enter(key: Key): void {
    this.trail.push(key);
    if (typeof key === 'string') this.text(key);
  }

  leave(): void {
    this.trail.pop();
  }

  member(key: Key, value: unknown): void {
    this.enter(key);
    this.value(value);
    this.leave();
  }

  value(node: unknown): void {
    if (typeof node === 'string') this.text(node);
    else if (typeof node === 'number' && !Number.isFinite(node)) this.refuse('is too large a number');
    else if (typeof node === 'object' && node !== null) {
      if (this.trail.length >= LIMITS.jsonDepth)
        this.refuse(`is nested deeper than ${LIMITS.jsonDepth} levels`);
      if (Array.isArray(node)) node.forEach((child, index) => this.member(index, child));
      else for (const [key, child] of Object.entries(node)) this.member(key, child);
    }
  }

  private text(text: string): void {
    if (text.includes('\0')) this.refuse('contains a NUL character');
    if (!text.isWellFormed()) this.refuse('contains half of a surrogate pair');
  }

  private refuse(detail: string): never {
    const shown = this.trail.map((key) => (typeof key === 'string' ? key.slice(0, 60).toWellFormed() : key));
    throw invalid(shown.reduce<string>(pathTo, this.root).replaceAll('\0', '\\0'), detail);
  }
}
