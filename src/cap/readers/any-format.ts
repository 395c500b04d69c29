import { isGzip, readGzip } from '../../platform/archive/gzip';
import { isTar, readTar, TarEntry } from '../../platform/archive/tar';
import { isZip, readZip } from '../../platform/archive/zip';
import { messageOf } from '../../platform/errors/caught';
import { Problem } from '../../platform/errors/problem';
import { decodeText, UnknownCodePage } from '../../platform/text/encoding';
import { parsingJson } from '../../platform/text/json';
import { inSlices } from '../../platform/time/steps';
import { TimeSlice } from '../../platform/time/time-slice';
import { CAP_LIMITS } from '../cap-limits';
import { Entry, entryOf, faultyEntry, Listing, ReadingContext } from './listing';
import { METEOALARM_JSON } from './meteoalarm-json';
import { MOWAS_INDEX, MOWAS_MESSAGE } from './mowas-json';
import { NWS_JSON } from './nws-json';
import { listXml } from './xml-listing';

const JSON_READERS = [NWS_JSON, METEOALARM_JSON, MOWAS_MESSAGE, MOWAS_INDEX];
const HEAD_BYTES = 4096;
/** What an archive may hold beside its alerts. Any other file that is no alert counts as a fault. */
const BYSTANDERS = /(\.(txt|md|pdf|png|jpe?g|xsl|xslt|xsd|css)|(^|\/)(readme|licen[cs]e))$/i;
/** Captures a NUL or half a surrogate pair. One in a single alert must not make the whole list unreadable. */
const ESCAPES = /\\\\|\\ud[89ab]\w\w\\ud[c-f]\w\w|(\\u0000|\\ud[89a-f]\w\w)/gi;

function isJson(bytes: Buffer): boolean {
  return /^(\xef\xbb\xbf|\xff\xfe|\xfe\xff)?\s*[[{]/.test(
    bytes.toString('latin1', 0, HEAD_BYTES).replaceAll('\0', ''),
  );
}

async function parseJson(bytes: Buffer, charset?: string): Promise<unknown> {
  const text = decodeText(bytes, charset).replace(ESCAPES, (escape, unstorable) =>
    unstorable ? ' ' : escape,
  );
  return inSlices(parsingJson(text, 'The document'));
}

function tooLarge(): Problem {
  return new Problem('too-large', `The document is larger than ${CAP_LIMITS.sourceBytes} bytes.`);
}

/** One document, which is no archive. */
export async function listDocument(bytes: Buffer, context: ReadingContext): Promise<Listing> {
  if (bytes.length > CAP_LIMITS.sourceBytes) throw tooLarge();
  const archive = archiveNameOf(bytes);
  if (archive) throw new Problem('malformed-body', `It is ${archive} inside another, which is not unpacked.`);
  try {
    if (!isJson(bytes)) return await listXml(bytes, context);
    const json = await parseJson(bytes, context.charset);
    const reader = JSON_READERS.find((one) => one.recognises(json));
    if (reader) return reader.list(json, context);
  } catch (error) {
    if (!(error instanceof UnknownCodePage)) throw error;
    throw new Problem('malformed-body', 'The document is not UTF-8 text, and does not name its encoding.');
  }
  throw new Problem('malformed-body', 'The document is JSON, but not that of NWS, MeteoAlarm or MoWaS.');
}

/** A file is unpacked to see whether it is new, and again if so. An archive's files are thus never all in memory. */
async function entryOfFile(file: TarEntry): Promise<Entry> {
  try {
    if (file.size > CAP_LIMITS.sourceBytes) throw tooLarge();
    const bytes = await file.read();
    const sent = /sent(?:>|":\s*")\s*([^<"]+)/.exec(bytes.toString('latin1', 0, HEAD_BYTES))?.[1];
    return entryOf(bytes, file.name, sent, { file: () => file.read() });
  } catch (error) {
    return faultyEntry(file.name, messageOf(error));
  }
}

async function listArchive(files: TarEntry[]): Promise<Listing> {
  const entries: Entry[] = [];
  const slice = new TimeSlice();
  for (const file of files.filter(({ name }) => !BYSTANDERS.test(name))) {
    entries.push(await entryOfFile(file));
    if (slice.isSpent) await slice.next();
  }
  return { entries, isArchive: true };
}

/** Tells the format by the content, since servers seldom name it well. */
export async function listAnyFormat(given: Buffer, context: ReadingContext): Promise<Listing> {
  const { sourceUnpackedBytes, sourceEntries } = CAP_LIMITS;
  if (isZip(given)) return listArchive(await readZip(given, sourceUnpackedBytes, sourceEntries));
  const bytes = isGzip(given) ? await readGzip(given, sourceUnpackedBytes) : given;
  return isTar(bytes) ? listArchive(await readTar(bytes, sourceEntries)) : listDocument(bytes, context);
}

function archiveNameOf(bytes: Buffer): string | undefined {
  if (isZip(bytes)) return 'a zip archive';
  if (isGzip(bytes)) return 'a gzip or tar.gz archive';
  return isTar(bytes) ? 'a tar archive' : undefined;
}

async function jsonNameOf(bytes: Buffer): Promise<string | undefined> {
  if (bytes.length > CAP_LIMITS.sourceBytes || !isJson(bytes)) return undefined;
  // What cannot be parsed is in none of these formats, and the caller's own reader says what is wrong with it.
  const json = await parseJson(bytes).catch(() => undefined);
  if (Array.isArray(json) && json.length === 0) return undefined;
  return JSON_READERS.find((one) => one.recognises(json))?.name;
}

/** For where one alert is published: refuses a format that only a source reads, by its name. */
export async function refuseFeedFormats(bytes: Buffer): Promise<void> {
  const name = archiveNameOf(bytes) ?? (await jsonNameOf(bytes));
  if (name)
    throw new Problem(
      'malformed-body',
      `The document is ${name}, and not one CAP alert in XML. Register its URL as a source, as with "tocsin source add URL".`,
    );
}
