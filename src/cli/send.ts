import type { Audience } from '../client/client';
import { readAlertFile } from './alert-file';
import { Connection, type ConnectionOptions } from './connection';
import { EXIT, type ExitCode, usageFailure } from './failure';
import { assertCharsetName } from './input-file';
import { count, type Output, tally } from './output';
import { waitForPeople } from './wait';

export interface SendOptions extends ConnectionOptions {
  dryRun?: boolean;
  wait?: boolean;
  /** In milliseconds. */
  timeout?: number;
  topic?: string;
  idempotencyKey?: string;
  charset?: string;
}

function showAudience(audience: Audience, matchedLabel: string, output: Output): ExitCode {
  output.warn(audience.warnings);
  const lines = [
    `${matchedLabel}: ${count(audience.matched)}`,
    `Deliveries: ${tally(audience.channels) || 'none'}`,
    `Cannot be reached: ${count(audience.unreachable)}`,
    'Nothing was sent.',
  ];
  output.result(audience, lines.join('\n'));
  return EXIT.done;
}

export async function send(path: string, options: SendOptions, output: Output): Promise<ExitCode> {
  const { topic, charset, idempotencyKey } = options;
  assertCharsetName(charset);
  if (idempotencyKey !== undefined && !/^[\x20-\x7e]{1,255}$/.test(idempotencyKey))
    throw usageFailure('--idempotency-key must be 1 to 255 printable ASCII characters.');
  const file = await readAlertFile(path, charset);
  const isCap = 'cap' in file;
  if (topic !== undefined && !isCap)
    throw usageFailure('--topic is for CAP. A JSON file names its own topic.');
  const connection = new Connection(options, output);
  const client = connection.asProducer(isCap ? undefined : file.producerId);
  const matchedLabel = !isCap && file.request.to ? 'Named or matching' : 'Matching subscriptions';

  if (options.dryRun) {
    const audience = isCap ? client.capAudience(file.cap, { topic, charset }) : client.audience(file.request);
    return showAudience(await audience, matchedLabel, output);
  }
  const accepted = await (isCap
    ? client.notifyCap(file.cap, { topic, charset, idempotencyKey })
    : client.notify(file.request, { idempotencyKey }));
  output.warn(accepted.warnings);
  if (!options.wait) {
    output.result(accepted, accepted.id);
    return EXIT.done;
  }
  output.note(`Accepted as ${accepted.id}. Ctrl-C stops the waiting, and not the sending.`);
  return waitForPeople(client, accepted, output, {
    url: connection.url,
    timeoutMs: options.timeout,
    matchedLabel,
  });
}
