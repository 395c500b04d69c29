import { on } from 'node:events';
import { join } from 'node:path';
import { Worker } from 'node:worker_threads';
import { codeOf } from '../platform/errors/caught';
import { Problem } from '../platform/errors/problem';
import type { SpooledFile } from '../platform/text/spooled-file';
import type { Boundary, BoundaryRequest, FileSummary } from './boundary';
import type { WorkerInput, WorkerMessage } from './boundary-worker';

const HEAP_MEBIBYTES = 384;

/**
 * Reads a file of boundaries in a thread of its own, so that no file can hold up alerts. The thread also loads the
 * libraries, and gives their memory back when it ends. It stays one batch ahead of `take`.
 */
export async function readBoundaries(
  file: SpooledFile,
  request: BoundaryRequest,
  seconds: number,
  take: (boundaries: Boundary[]) => Promise<void> | void,
): Promise<FileSummary> {
  const worker = new Worker(join(__dirname, 'boundary-worker.js'), {
    workerData: { file: file.lend(), request } satisfies WorkerInput,
    resourceLimits: { maxOldGenerationSizeMb: HEAP_MEBIBYTES },
  });
  // Once the loop below is left, an error of the thread would otherwise end the process.
  worker.on('error', () => undefined);
  const signal = AbortSignal.timeout(seconds * 1000);
  try {
    for await (const [message] of on(worker, 'message', { signal, close: ['exit'] }) as AsyncIterable<
      [WorkerMessage]
    >) {
      if ('refusal' in message)
        throw new Problem(message.refusal.code, message.refusal.detail, message.refusal.errors);
      await take(message.boundaries);
      if (message.summary) return message.summary;
      worker.postMessage('next');
    }
    throw new Error('The thread that reads boundaries ended without a result.');
  } catch (error) {
    if (codeOf(error) === 'ABORT_ERR')
      throw new Problem('too-large', `The file takes more than ${seconds} seconds to read.`);
    if (codeOf(error) === 'ERR_WORKER_OUT_OF_MEMORY')
      throw new Problem('too-large', `The file takes more than ${HEAP_MEBIBYTES} MiB of memory to read.`);
    throw error;
  } finally {
    await worker.terminate();
  }
}
