import { basicAuthorization } from '../../channels/forward/forward-targets';
import type { OutboundHttp } from '../../platform/network/outbound-http';
import { streamJson } from '../../platform/text/json-stream';
import { SpooledFile } from '../../platform/text/spooled-file';
import { SpooledText } from '../../platform/text/spooled-text';

const PATIENCE_MS = 120_000;

async function* documentsIn(answer: SpooledText): AsyncGenerator {
  // Any other answer would pass for an empty bucket, and the next scan would tell of every old job.
  if (!/"objects"\s*:\s*\[/.test(await answer.head()))
    throw new Error('The answer has no list of "objects".');
  for await (const { value } of streamJson(answer.chunks(), ['$.objects.*'])) yield value;
}

/** Reads all documents of a bucket. The OSM has no paging, so its answer goes to disk and is read from there. */
export async function withOsmDocuments<T>(
  http: OutboundHttp,
  { baseUrl, bucket, signal }: { baseUrl: string; bucket: string; signal: AbortSignal },
  work: (documents: AsyncIterable<unknown>) => Promise<T>,
): Promise<T> {
  const url = new URL(baseUrl);
  url.pathname = `${url.pathname.replace(/\/+$/, '')}/${encodeURIComponent(bucket)}/query`;
  const { statusCode, body } = await http.streamFromProvider(url, {
    method: 'POST',
    headers: { 'content-type': 'application/json', ...basicAuthorization(url) },
    body: '{}',
    reset: true,
    headersTimeout: PATIENCE_MS,
    bodyTimeout: PATIENCE_MS,
    signal,
  });
  if (statusCode !== 200) {
    await body.dump();
    throw new Error(`The OSM answered ${statusCode}.`);
  }
  return SpooledFile.using(body, undefined, async (answer) => work(documentsIn(await answer.text())));
}
