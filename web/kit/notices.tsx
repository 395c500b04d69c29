import type { ComponentChildren, VNode } from 'preact';
import { t } from '../words/language.js';
import { asError, ErrorText } from './errors.js';
import { Icon } from './icons.js';
import { Store, useStore } from './store.js';

const TOAST_MS = 6000;

export type Tone = 'info' | 'good' | 'warn' | 'bad' | '';

export function Notice({ tone = '', children }: { tone?: Tone; children: ComponentChildren }): VNode {
  return <div class={`notice ${tone}`}>{children}</div>;
}

/** The server's warnings are in English. */
export function Warnings({
  warnings = [],
  lang = 'en',
}: {
  warnings?: string[];
  lang?: string;
}): VNode | null {
  if (warnings.length === 0) return null;
  return (
    <div class="notice warn" lang={lang}>
      <ul>
        {warnings.map((warning) => (
          <li>{warning}</li>
        ))}
      </ul>
    </div>
  );
}

const shown = new Store<{ text: string } | Error | undefined>(undefined);

export function toast(text: string): void {
  const own = { text };
  shown.set(own);
  setTimeout(() => shown.value === own && shown.set(undefined), TOAST_MS);
}

/** Shows it over the page until it is closed. */
export function showError(error: unknown): void {
  shown.set(asError(error));
}

/** It is on the page from the start, since screen readers announce only changes to such a region. */
export function Toasts(): VNode {
  const current = useStore(shown);
  return (
    <div class="toasts" role="status">
      {current instanceof Error ? (
        <p class="toast bad">
          <span>
            <ErrorText error={current} />
          </span>
          <button class="quiet" aria-label={t.close} onClick={() => shown.set(undefined)}>
            <Icon name="cross" />
          </button>
        </p>
      ) : (
        current && <p class="toast">{current.text}</p>
      )}
    </div>
  );
}
