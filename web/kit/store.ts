import { useLayoutEffect, useState } from 'preact/hooks';

/** A value that outlives the components which show it. */
export class Store<T> {
  private readonly listeners = new Set<() => void>();

  constructor(public value: T) {}

  readonly set = (value: T): void => {
    this.value = value;
    for (const listener of this.listeners) listener();
  };

  listen(listener: () => void): () => void {
    this.listeners.add(listener);
    return () => this.listeners.delete(listener);
  }
}

export function useStore<T>(store: Store<T>): T {
  const [, show] = useState(store.value);
  useLayoutEffect(() => {
    const update = (): void => show(() => store.value);
    update();
    return store.listen(update);
  }, [store]);
  return store.value;
}
