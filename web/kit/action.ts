import { createContext } from 'preact';
import { useContext, useRef, useState } from 'preact/hooks';
import { showError } from './notices.js';

/** Where a failed action is shown: in the form around it, or else over the page. */
export const OnError = createContext<(error: unknown) => void>(showError);

export interface Action<A extends unknown[]> {
  /** Ignores calls while the last is at work, and shows a failure. */
  run: (...given: A) => void;
  isBusy: boolean;
}

export function useAction<A extends unknown[]>(
  work: (...given: A) => unknown,
  onError?: (error: unknown) => void,
): Action<A> {
  const around = useContext(OnError);
  const [isBusy, setBusy] = useState(false);
  // Two presses can come before one render.
  const isRunning = useRef(false);
  const run = async (given: A): Promise<void> => {
    if (isRunning.current) return;
    setBusy((isRunning.current = true));
    try {
      await work(...given);
    } catch (error) {
      (onError ?? around)(error);
    } finally {
      setBusy((isRunning.current = false));
    }
  };
  return { run: (...given) => void run(given), isBusy };
}
