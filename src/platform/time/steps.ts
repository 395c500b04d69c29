import { TimeSlice } from './time-slice';

/** Pure work that says `yield` wherever it may be paused. Whoever runs it decides whether to pause. */
export type Steps<T> = Generator<void, T, void>;

/** For input that is known to be small. */
export function atOnce<T>(steps: Steps<T>): T {
  for (;;) {
    const step = steps.next();
    if (step.done) return step.value;
  }
}

export async function inSlices<T>(steps: Steps<T>): Promise<T> {
  const slice = new TimeSlice();
  for (;;) {
    const step = steps.next();
    // Also after the last step, or whatever comes next would add to it.
    if (slice.isSpent) await slice.next();
    if (step.done) return step.value;
  }
}

/** `map`, with a pause after each item. */
export function* mapInSteps<T, U>(items: readonly T[], view: (item: T, index: number) => U): Steps<U[]> {
  const views: U[] = [];
  for (const item of items) {
    views.push(view(item, views.length));
    yield;
  }
  return views;
}
