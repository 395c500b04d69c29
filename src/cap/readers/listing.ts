import { createHash } from 'node:crypto';
import type { XmlElement } from '../../xml/read-xml';
import { asLine } from '../intake/wording';

/** Gets a document that an alert cannot be read without. */
export type Download = (url: string) => Promise<Buffer>;

export type EntryContent =
  /** Every format is turned into CAP's elements, so that one reader checks them all. */
  | { alert(warnings: string[], download: Download): XmlElement | Promise<XmlElement> }
  | { link: string }
  | { file(): Promise<Buffer> }
  | { fault: string };

/** One thing that a document lists. Its content is read only if its key is new. */
export type Entry = EntryContent & {
  /** Changes when the entry does. */
  key: string;
  label: string;
  /** When it was issued, or 0 if that is not known. */
  time: number;
};

export interface Listing {
  entries: Entry[];
  /** The URL of the next page. */
  next?: string;
  isArchive?: boolean;
}

export interface ReadingContext {
  /** Where the document came from, after redirects. */
  url: string;
  charset?: string;
  /** Where the messages are, for an index that gives only their ids. */
  messagesUrl?: string;
  /** A feed's further pages are mostly its history, and are needed only where absence counts. */
  readsWholeFeed?: boolean;
}

export interface JsonReader {
  /** As in "The document is …". */
  name: string;
  recognises(json: unknown): boolean;
  list(json: unknown, context: ReadingContext): Listing;
}

export function digestOf(content: unknown): string {
  return createHash('sha256')
    .update(Buffer.isBuffer(content) ? content : JSON.stringify(content))
    .digest('base64url');
}

/** `listed` is the entry as the document has it. */
export function entryOf(listed: unknown, label: string, date: unknown, content: EntryContent): Entry {
  const time = typeof date === 'string' ? Date.parse(date) : NaN;
  return { key: digestOf(listed), label: asLine(label), time: time || 0, ...content };
}

export function faultyEntry(label: string, fault: string): Entry {
  return entryOf(['fault', label], label, undefined, { fault });
}

/** The alert is sound, but nobody can be found for it until its shapes are had. */
export class MissingShapes extends Error {}
