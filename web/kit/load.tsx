import type { ComponentChildren, VNode } from 'preact';
import { type Inputs, useEffect, useLayoutEffect, useRef, useState } from 'preact/hooks';
import type { Page } from '../api/client.js';
import { t } from '../words/language.js';
import { Actions, Button } from './buttons.js';
import { asError, ErrorNotice } from './errors.js';

export interface Load<T> {
  /** The latest that was read. It stays while the next is on its way. */
  value?: T;
  /** Set while reading fails. */
  error?: Error;
  /** It never rejects, but sets `error`. */
  reload: () => Promise<void>;
}

/** Reads at first, and whenever one of `inputs` changes. A late response never replaces a newer one. */
export function useLoad<T>(read: () => Promise<T>, inputs: Inputs = []): Load<T> {
  const [state, setState] = useState<{ value?: T; error?: Error }>({});
  const own = useRef({ read, asked: 0, shown: 0, firstWithInputs: 0 }).current;
  own.read = read;
  const reload = async (): Promise<void> => {
    const turn = ++own.asked;
    const outcome = await own.read().then(
      (value) => ({ value }),
      (error: unknown) => ({ error: asError(error) }),
    );
    if (turn < Math.max(own.shown, own.firstWithInputs)) return;
    // What was read for other inputs must not stand in for a failure.
    const mayStay = own.shown >= own.firstWithInputs;
    own.shown = turn;
    setState(({ value }) => ({ value: mayStay ? value : undefined, ...outcome }));
  };
  useLayoutEffect(() => {
    own.firstWithInputs = own.asked + 1;
    void reload();
  }, inputs);
  return { ...state, reload };
}

/** Reads again after each pause, while the tab is seen. */
export function usePoll({ reload }: Pick<Load<unknown>, 'reload'>, pauseMs: number): void {
  useEffect(() => {
    let isOver = false;
    const turn = async (): Promise<void> => {
      if (!document.hidden) await reload();
      if (!isOver) timer = setTimeout(() => void turn(), pauseMs);
    };
    let timer = setTimeout(() => void turn(), pauseMs);
    return () => {
      isOver = true;
      clearTimeout(timer);
    };
  }, [pauseMs]);
}

/** Reads again whenever `version` changes, and keeps what is shown meanwhile. */
export function useReloadOn({ reload }: Pick<Load<unknown>, 'reload'>, version: unknown): void {
  const known = useRef(version);
  useLayoutEffect(() => {
    if (known.current !== version) void reload();
    known.current = version;
  }, [version]);
}

/** Shows what was read, and above it why reading fails. */
export function Loaded<T>({
  from,
  children,
}: {
  from: Load<T>;
  children: (value: T) => ComponentChildren;
}): VNode {
  const { value, error, reload } = from;
  return (
    <>
      <ErrorNotice error={error} />
      {value !== undefined ? (
        children(value)
      ) : error ? (
        <Actions>
          <Button onPress={reload}>{t.tryAgain}</Button>
        </Actions>
      ) : (
        <p class="hint loading">{t.loading}</p>
      )}
    </>
  );
}

export interface Pages<T> extends Load<Page<T>> {
  more: () => Promise<void>;
}

/** A list that grows by a page on request, and keeps its length when it is read again. */
export function usePages<T>(read: (cursor?: string) => Promise<Page<T>>, inputs: Inputs = []): Pages<T> {
  const length = useRef(1);
  useLayoutEffect(() => void (length.current = 1), inputs);
  const load = useLoad(async () => {
    let { items, cursor } = await read();
    for (let count = 1; cursor && count < length.current; count++) {
      const next = await read(cursor);
      [items, cursor] = [[...items, ...next.items], next.cursor];
    }
    return { items, cursor };
  }, inputs);
  const more = (): Promise<void> => {
    length.current++;
    return load.reload();
  };
  return { ...load, more };
}

interface PagedProps<T> {
  from: Pages<T>;
  whenEmpty: ComponentChildren;
  children: (items: T[]) => ComponentChildren;
}

export function Paged<T>({ from, whenEmpty, children }: PagedProps<T>): VNode {
  return (
    <Loaded from={from}>
      {({ items, cursor }) => (
        <>
          {items.length > 0 ? children(items) : whenEmpty}
          {cursor && <Button onPress={from.more}>{t.showMore}</Button>}
        </>
      )}
    </Loaded>
  );
}

/** `value`, once it has stopped changing. For a search as one types. */
export function useSettled<T>(value: T, pauseMs = 250): T {
  const [settled, setSettled] = useState(value);
  useEffect(() => {
    const timer = setTimeout(() => setSettled(() => value), pauseMs);
    return () => clearTimeout(timer);
  }, [value]);
  return settled;
}
