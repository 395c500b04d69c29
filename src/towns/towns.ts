import { once } from 'node:events';
import { join } from 'node:path';
import { Worker } from 'node:worker_threads';
import { Gazetteer } from './gazetteer';
import type { TownTable } from './town-table';

let loading: Promise<Gazetteer> | undefined;

async function load(): Promise<Gazetteer> {
  const [table] = (await once(new Worker(join(__dirname, 'town-worker.js')), 'message')) as [TownTable];
  return new Gazetteer(table);
}

/** GeoNames' towns, read on first use. A thread unpacks the list, and the memory that this takes goes with it. */
export function towns(): Promise<Gazetteer> {
  loading ??= load().catch((error: unknown) => {
    loading = undefined;
    throw error;
  });
  return loading;
}
