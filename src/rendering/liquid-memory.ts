import { CaptureTag, Context, FilterImplOptions, Liquid } from 'liquidjs';

/** Those that can make a list hold one long text many times. */
const GROWING_FILTERS = ['concat', 'map', 'push', 'unshift'];

type FilterHandler = Extract<FilterImplOptions, (...given: never[]) => unknown>;

function printedLength(value: unknown): number {
  if (Array.isArray(value)) return value.reduce<number>((sum, item) => sum + printedLength(item), 0);
  return typeof value === 'string' ? value.length : 1;
}

class CountedCapture extends CaptureTag {
  override *render(context: Context): Generator<unknown, void, string> {
    yield* super.render(context);
    context.memoryLimit.check(printedLength((context.bottom() as Record<string, unknown>)[this.variable]));
  }
}

/** Liquid's `memoryLimit` overlooks two ways to build a huge text, which would end the process once it was read. */
export function countAllMemory(engine: Liquid): void {
  engine.registerTag('capture', CountedCapture);
  for (const name of GROWING_FILTERS) {
    const filter = engine.filters[name] as FilterHandler;
    engine.registerFilter(name, function* (value: unknown, ...given: unknown[]): Generator {
      const result: unknown = yield filter.call(this, value, ...given);
      this.context.memoryLimit.check(printedLength(result));
      return result;
    });
  }
}
