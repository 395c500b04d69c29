import { codeOf } from '../errors/caught';

interface Call<Input, Output> {
  input: Input;
  resolve: (output: Output) => void;
  reject: (error: unknown) => void;
}

export interface Bounds {
  callsAtOnce: number;
  inFlight: number;
}

/** More than one in flight, so that a statement that waits for a lock does not stop all the others. */
const USUAL_BOUNDS: Bounds = { callsAtOnce: 200, inFlight: 3 };
/** For reads that a crowd asks for: however many wait, they share the next one. */
export const ONE_AT_A_TIME: Bounds = { callsAtOnce: Infinity, inFlight: 1 };

/**
 * Lets calls that arrive together share one statement. It caches nothing: each call is answered by a statement
 * that began after it, and a lone call waits only for the current turn of the event loop.
 */
export class Coalescer<Input, Output> {
  private readonly waiting: Call<Input, Output>[] = [];
  private inFlight = 0;

  /** `runAll` gives the outputs in the order of the inputs. */
  constructor(
    private readonly runAll: (inputs: Input[]) => Promise<Output[]>,
    private readonly bounds = USUAL_BOUNDS,
  ) {}

  /** For a lookup by key, in which equal keys are asked once. */
  static byKey<Row>(
    find: (keys: string[]) => Promise<Row[]>,
    keyOf: (row: Row) => string,
    bounds?: Bounds,
  ): Coalescer<string, Row | undefined> {
    return new Coalescer(async (keys) => {
      const rows = new Map((await find([...new Set(keys)])).map((row) => [keyOf(row), row]));
      return keys.map((key) => rows.get(key));
    }, bounds);
  }

  /** For a read that takes no input, one at a time. */
  static shared<Output>(read: () => Promise<Output>): Coalescer<void, Output> {
    return new Coalescer(async (calls) => Array<Output>(calls.length).fill(await read()), ONE_AT_A_TIME);
  }

  run(input: Input): Promise<Output> {
    return new Promise((resolve, reject) => {
      if (this.waiting.push({ input, resolve, reject }) === 1) setImmediate(() => this.flush());
    });
  }

  private flush(): void {
    while (this.waiting.length > 0 && this.inFlight < this.bounds.inFlight) {
      this.inFlight++;
      void this.answer(this.waiting.splice(0, this.bounds.callsAtOnce)).finally(() => {
        this.inFlight--;
        this.flush();
      });
    }
  }

  private async answer(calls: Call<Input, Output>[]): Promise<void> {
    try {
      const outputs = await this.runAll(calls.map(({ input }) => input));
      calls.forEach(({ resolve }, index) => resolve(outputs[index]));
    } catch (error) {
      // A statement that was refused for one caller's data has done nothing, so the others can go alone.
      const blamesData = /^(22|23|54)/.test(codeOf(error) ?? '');
      if (blamesData && calls.length > 1) await Promise.all(calls.map((call) => this.answer([call])));
      else for (const { reject } of calls) reject(error);
    }
  }
}
