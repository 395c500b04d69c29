import type { ComponentChildren, Ref, VNode } from 'preact';
import { useAction } from './action.js';
import { Icon } from './icons.js';

export type Option<T extends string = string> = readonly [value: T, label: string];

interface ButtonProps {
  /** May be asynchronous, and may throw. */
  onPress: () => unknown;
  /** Any of `primary`, `grave`, `quiet` and `small`. */
  class?: string;
  /** Tells a screen reader which of several such buttons this is. */
  about?: string;
  /** For a button that shows no words. */
  label?: string;
  ref?: Ref<HTMLButtonElement>;
  children: ComponentChildren;
}

/** It is never disabled while at work, since that would lose the focus. */
export function Button({ onPress, about, label, children, ...rest }: ButtonProps): VNode {
  const { run, isBusy } = useAction(onPress);
  return (
    <button
      {...rest}
      type="button"
      aria-label={label}
      title={label}
      aria-busy={isBusy || undefined}
      onClick={() => run()}
    >
      {children}
      {about && <span class="unseen">{` ${about}`}</span>}
    </button>
  );
}

export function RemoveButton(props: { label: string; onPress: () => unknown }): VNode {
  return (
    <Button {...props} class="quiet square">
      <Icon name="cross" />
    </Button>
  );
}

export function Submit(props: { class?: string; children: ComponentChildren }): VNode {
  return <button class="primary" {...props} />;
}

export function Actions({ children }: { children: ComponentChildren }): VNode {
  return <div class="actions">{children}</div>;
}

interface SegmentsProps<T extends string> {
  label: string;
  options: readonly Option<T>[];
  value: T;
  onChange: (value: T) => void;
}

/** A row of buttons of which one is pressed. */
export function Segments<T extends string>({ label, options, value, onChange }: SegmentsProps<T>): VNode {
  return (
    <div class="segments" role="group" aria-label={label}>
      {options.map(([key, text]) => (
        <button key={key} type="button" aria-pressed={key === value} onClick={() => onChange(key)}>
          {text}
        </button>
      ))}
    </div>
  );
}

/** A section of the words, such as `t.periods`, as the options of a choice. */
export function optionsOf<T extends string>(words: Record<T, string>): Option<T>[] {
  return Object.entries(words) as [T, string][];
}
