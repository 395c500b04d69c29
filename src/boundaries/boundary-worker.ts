import { once } from 'node:events';
import { MessagePort, parentPort, workerData } from 'node:worker_threads';
import { FieldError, Problem, ProblemCode } from '../platform/errors/problem';
import { LentFile, SpooledFile } from '../platform/text/spooled-file';
import type { Boundary, BoundaryRequest, FileSummary } from './boundary';
import { BoundaryReader } from './boundary-reader';

export interface WorkerInput {
  file: LentFile;
  request: BoundaryRequest;
}

/** Each message but the last is answered when the next one is wanted. */
export type WorkerMessage =
  | { boundaries: Boundary[]; summary?: FileSummary }
  | { refusal: { code: ProblemCode; detail: string; errors: FieldError[] } };

const BATCH_BYTES = 500_000;
const BYTES_BESIDE_OUTLINE = 300;

async function work(port: MessagePort, { file, request }: WorkerInput): Promise<void> {
  let boundaries: Boundary[] = [];
  let bytes = 0;
  let isWanted: Promise<unknown> = Promise.resolve();
  let last: WorkerMessage;
  try {
    const summary = await new BoundaryReader(SpooledFile.borrow(file), request).read(async (boundary) => {
      boundaries.push(boundary);
      bytes += BYTES_BESIDE_OUTLINE + (boundary.outline?.json.length ?? 0) + (boundary.name?.length ?? 0);
      if (bytes < BATCH_BYTES) return;
      await isWanted;
      isWanted = once(port, 'message');
      port.postMessage({ boundaries } satisfies WorkerMessage);
      [boundaries, bytes] = [[], 0];
    });
    last = { boundaries, summary };
  } catch (error) {
    if (!(error instanceof Problem)) throw error;
    last = { refusal: { code: error.code, detail: error.message, errors: error.errors } };
  }
  await isWanted;
  port.postMessage(last);
}

// A rejection ends the thread, and reaches its owner as an error event.
if (parentPort) void work(parentPort, workerData as WorkerInput);
