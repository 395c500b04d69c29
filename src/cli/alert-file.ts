import { refuseFeedFormats } from '../cap/readers/any-format';
import type { NotifyRequest } from '../client/client';
import { Problem } from '../platform/errors/problem';
import { LIMITS } from '../platform/limits';
import { decodeText } from '../platform/text/encoding';
import { isJsonObject, parseJson } from '../platform/text/json';
import { openInput, tooLarge } from './input-file';

/** A CAP document stays bytes, since it may declare its own encoding. */
export type AlertFile = { cap: Buffer } | { request: NotifyRequest; producerId?: string };

/** Whether the first character, after any byte-order mark and white space, is `<` in UTF-8, -16 or -32. */
function isXml(bytes: Buffer): boolean {
  return /^(\xef\xbb\xbf|\xff\xfe|\xfe\xff)?\s*</.test(
    bytes.toString('latin1', 0, 4096).replaceAll('\0', ''),
  );
}

/** Tells JSON from CAP by the content. JSON is the body of a notify request, or only its notification. */
export async function readAlertFile(path: string, charset?: string): Promise<AlertFile> {
  const { name, stream } = await openInput(path);
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of stream as AsyncIterable<Buffer>) {
    size += chunk.length;
    if (size > LIMITS.largeBodyBytes) throw tooLarge(name, LIMITS.largeBodyBytes);
    chunks.push(chunk);
  }
  const bytes = Buffer.concat(chunks);
  if (isXml(bytes)) return { cap: bytes };
  await refuseFeedFormats(bytes);

  const text = decodeText(bytes, charset);
  if (!text.trim()) throw new Problem('malformed-body', `${name} is empty.`);
  const content = parseJson(text, name);
  if (!isJsonObject(content))
    throw new Problem('malformed-body', `${name} must hold one JSON object, or a CAP document.`);
  const wrapped = content.notification ?? content.producerNotification;
  const notification = wrapped ?? content;
  const producerId = isJsonObject(notification) ? notification.producerId : undefined;
  const request: object = wrapped === undefined ? { notification } : content;
  // The server checks the fields, and names each bad one.
  return {
    request: request as NotifyRequest,
    producerId: typeof producerId === 'string' ? producerId : undefined,
  };
}
