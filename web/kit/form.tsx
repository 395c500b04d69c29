import { type ComponentChildren, createContext, type VNode } from 'preact';
import { useContext, useEffect, useLayoutEffect, useRef, useState } from 'preact/hooks';
import { ApiError } from '../api/client.js';
import { OnError, useAction } from './action.js';
import { Actions } from './buttons.js';
import { asError, ErrorNotice, Mistake } from './errors.js';
import { showError } from './notices.js';

interface FormState {
  error?: Error;
  /** Of the fields that are on the page. */
  paths: Set<{ path: string }>;
  checks: Set<() => void>;
}

const Around = createContext<FormState>({ paths: new Set(), checks: new Set() });

function isWithin(path: string, field: string): boolean {
  return path === field || path.startsWith(`${field}.`) || path.startsWith(`${field}[`);
}

function faultsOf(error?: Error): { path: string; detail: string; lang?: string }[] {
  if (error instanceof ApiError) return error.errors.map((one) => ({ ...one, lang: 'en' }));
  return error instanceof Mistake && error.path ? [{ path: error.path, detail: error.message }] : [];
}

/** What the last submission found wrong with the field that the API calls `path`. */
export function useFieldError(path?: string): { detail: string; lang?: string } | undefined {
  const { error, paths } = useContext(Around);
  useLayoutEffect(() => {
    if (!path) return undefined;
    const own = { path };
    paths.add(own);
    return () => void paths.delete(own);
  }, [path]);
  return path ? faultsOf(error).find((fault) => isWithin(fault.path, path)) : undefined;
}

/** Lets a part of a form stop the submission, by throwing a `Mistake`. */
export function useFormCheck(check: () => void): void {
  const { checks } = useContext(Around);
  useLayoutEffect(() => {
    checks.add(check);
    return () => void checks.delete(check);
  });
}

interface FormProps {
  /** What it throws is shown beside the field that it names, or else above the buttons. */
  onSubmit: () => unknown;
  buttons?: ComponentChildren;
  children?: ComponentChildren;
}

export function Form({ onSubmit, buttons, children }: FormProps): VNode {
  const element = useRef<HTMLFormElement>(null);
  const [error, setError] = useState<Error>();
  const [{ paths, checks }] = useState<FormState>({ paths: new Set(), checks: new Set() });
  // A dialog may have been closed while its request was on the way.
  const fail = (caught: unknown): void => (element.current ? setError(asError(caught)) : showError(caught));
  const { run, isBusy } = useAction(() => {
    setError(undefined);
    for (const check of checks) check();
    return onSubmit();
  }, fail);
  // Not a layout effect, since the fields learn of the error only after the form has rendered.
  useEffect(() => {
    if (!error) return;
    const invalid = element.current?.querySelector<HTMLElement>('[aria-invalid]');
    invalid?.closest('details')?.setAttribute('open', '');
    if (invalid) invalid.focus();
    else element.current?.querySelector(':scope > [role=alert]')?.scrollIntoView({ block: 'nearest' });
  }, [error]);

  const faults = faultsOf(error);
  const isPlaced =
    faults.length > 0 && faults.every((fault) => [...paths].some(({ path }) => isWithin(fault.path, path)));
  const submit = (event: Event): void => {
    event.preventDefault();
    run();
  };
  return (
    <form
      ref={element}
      class="stack"
      aria-busy={isBusy || undefined}
      onSubmit={submit}
      onInput={() => setError(undefined)}
    >
      <Around.Provider value={{ error, paths, checks }}>
        <OnError.Provider value={fail}>
          {children}
          {!isPlaced && <ErrorNotice error={error} />}
          {buttons && <Actions>{buttons}</Actions>}
        </OnError.Provider>
      </Around.Provider>
    </form>
  );
}

/** The values of a form, and `bind('name')`, which gives a field its value, its handler and its path. */
export function useFields<T extends object>(initial: T | (() => T)): Fields<T> {
  const [values, setValues] = useState(initial);
  const set = (changes: Partial<T>): void => setValues((earlier) => ({ ...earlier, ...changes }));
  return {
    values,
    set,
    bind: (key) => ({
      path: key,
      value: values[key],
      onChange: (value) => setValues((earlier) => ({ ...earlier, [key]: value })),
    }),
  };
}

export interface Fields<T> {
  values: T;
  set: (changes: Partial<T>) => void;
  bind: <K extends keyof T & string>(
    key: K,
  ) => { path: string; value: T[K]; onChange: (value: T[K]) => void };
}
