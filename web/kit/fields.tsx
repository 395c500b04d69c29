// Every control reports on `input`. A render between `input` and `change` would put the old value back.
import type { ComponentChildren, InputHTMLAttributes, Ref, VNode } from 'preact';
import { useId, useState } from 'preact/hooks';
import { t } from '../words/language.js';
import { useAction } from './action.js';
import { Button, type Option } from './buttons.js';
import { useFieldError } from './form.js';

export interface Labelled {
  label: string;
  hint?: string;
  /** The API's name for the field, such as `addresses[0].value`. Its errors show beside it. */
  path?: string;
  /** Leaves the label to screen readers. */
  isBare?: boolean;
}

interface Bound<T> {
  value: T;
  onChange: (value: T) => void;
  required?: boolean;
}

interface ControlProps {
  id: string;
  'aria-describedby'?: string;
  'aria-invalid'?: true;
}

/** A label, a hint and an error around any control. */
export function Field({
  label,
  hint,
  path,
  isBare,
  children,
}: Labelled & { children: (control: ControlProps) => VNode }): VNode {
  const id = useId();
  const fault = useFieldError(path);
  const notes = [fault && `${id}-fault`, hint && `${id}-hint`].filter(Boolean).join(' ');
  return (
    <div class="field">
      <label for={id} class={isBare ? 'unseen' : undefined}>
        {label}
      </label>
      {children({ id, 'aria-describedby': notes || undefined, 'aria-invalid': fault && true })}
      {fault && (
        <p id={`${id}-fault`} class="fault" role="alert" lang={fault.lang}>
          {fault.detail}
        </p>
      )}
      {hint && (
        <p id={`${id}-hint`} class="hint">
          {hint}
        </p>
      )}
    </div>
  );
}

type InputExtras = Pick<
  InputHTMLAttributes,
  | 'placeholder'
  | 'maxLength'
  | 'min'
  | 'max'
  | 'step'
  | 'pattern'
  | 'inputMode'
  | 'autocomplete'
  | 'autocapitalize'
  | 'spellcheck'
  | 'lang'
  | 'disabled'
> & { type?: string; list?: string; ref?: Ref<HTMLInputElement> };

export function TextField({
  label,
  hint,
  path,
  isBare,
  onChange,
  ...rest
}: Labelled & Bound<string> & InputExtras): VNode {
  return (
    <Field {...{ label, hint, path, isBare }}>
      {(control) => (
        <input {...control} {...(rest as object)} onInput={(event) => onChange(event.currentTarget.value)} />
      )}
    </Field>
  );
}

type TextAreaProps = Labelled &
  Bound<string> & {
    rows?: number;
    maxLength?: number;
    lang?: string;
    class?: string;
    spellcheck?: boolean;
    ref?: Ref<HTMLTextAreaElement>;
  };

export function TextArea({ label, hint, path, isBare, onChange, ...rest }: TextAreaProps): VNode {
  return (
    <Field {...{ label, hint, path, isBare }}>
      {(control) => (
        <textarea rows={3} {...control} {...rest} onInput={(event) => onChange(event.currentTarget.value)} />
      )}
    </Field>
  );
}

interface Choice<T extends string> extends Bound<T> {
  options: readonly Option<T>[];
}

/** Its children follow the options, such as an `optgroup`. */
export function Select<T extends string>({
  label,
  hint,
  path,
  isBare,
  options,
  onChange,
  children,
  ...rest
}: Labelled & Choice<T> & { children?: ComponentChildren; ref?: Ref<HTMLSelectElement> }): VNode {
  return (
    <Field {...{ label, hint, path, isBare }}>
      {(control) => (
        <select {...control} {...rest} onInput={(event) => onChange(event.currentTarget.value as T)}>
          {options.map(([value, text]) => (
            <option key={value} value={value}>
              {text}
            </option>
          ))}
          {children}
        </select>
      )}
    </Field>
  );
}

/** Without `value` it keeps its own state, as for a required "I understand". */
export function Checkbox({
  label,
  hint,
  value,
  onChange,
  required,
}: Labelled & Partial<Bound<boolean>>): VNode {
  const id = useId();
  return (
    <div>
      <label class="check">
        <input
          type="checkbox"
          checked={value}
          required={required}
          aria-describedby={hint && id}
          onInput={(event) => onChange?.(event.currentTarget.checked)}
        />
        {label}
      </label>
      {hint && (
        <p id={id} class="hint under-check">
          {hint}
        </p>
      )}
    </div>
  );
}

/** Any number of `options`. */
export function Checkboxes<T extends string>({
  label,
  options,
  value,
  onChange,
}: Labelled & Bound<T[]> & { options: readonly Option<T>[] }): VNode {
  return (
    <fieldset>
      <legend>{label}</legend>
      {options.map(([key, text]) => (
        <Checkbox
          key={key}
          label={text}
          value={value.includes(key)}
          onChange={(isOn) => onChange(isOn ? [...value, key] : value.filter((one) => one !== key))}
        />
      ))}
    </fieldset>
  );
}

/** A question that must be answered. It may have no answer to begin with. */
export function Radios<T extends string>({
  label,
  options,
  value,
  onChange,
}: Labelled & Omit<Choice<T>, 'value'> & { value?: T }): VNode {
  const name = useId();
  return (
    <fieldset>
      <legend>{label}</legend>
      {options.map(([key, text]) => (
        <label key={key} class="check">
          <input
            type="radio"
            required
            name={name}
            value={key}
            checked={key === value}
            onInput={() => onChange(key)}
          />
          {text}
        </label>
      ))}
    </fieldset>
  );
}

/** Takes a file that is chosen, or dropped on it. It holds the file's name until `onFile` has ended. */
export function FileDrop({
  accept,
  onFile,
  ref,
  ...labels
}: Labelled & { accept: string; onFile: (file: File) => unknown; ref?: Ref<HTMLInputElement> }): VNode {
  const [isOver, setOver] = useState(false);
  const { run, isBusy } = useAction(async (file?: File | null, input?: HTMLInputElement) => {
    try {
      if (file) await onFile(file);
    } finally {
      if (input) input.value = '';
    }
  });
  const hover = (event: DragEvent): void => {
    event.preventDefault();
    setOver(event.type === 'dragover');
    if (event.type === 'drop') run(event.dataTransfer?.files.item(0));
  };
  return (
    <div
      class={`drop ${isOver ? 'over' : ''}`}
      aria-busy={isBusy || undefined}
      onDragOver={hover}
      onDragLeave={hover}
      onDrop={hover}
    >
      <Field {...labels}>
        {(control) => (
          <input
            {...control}
            ref={ref}
            type="file"
            accept={accept}
            onChange={({ currentTarget }) => run(currentTarget.files?.item(0), currentTarget)}
          />
        )}
      </Field>
    </div>
  );
}

/** Something that is shown only once. Without HTTPS there is no clipboard, and it is copied by hand. */
export function SecretField({ label, value }: { label: string; value: string }): VNode {
  const [copied, setCopied] = useState<string>();
  const copy = (): Promise<void> => navigator.clipboard.writeText(value).then(() => setCopied(value));
  return (
    <div class="row">
      <Field label={label}>
        {(control) => (
          <input {...control} readOnly value={value} onFocus={(event) => event.currentTarget.select()} />
        )}
      </Field>
      {isSecureContext && <Button onPress={copy}>{copied === value ? t.copied : t.copy}</Button>}
    </div>
  );
}

/** The value of a `datetime-local` field, which is in the device's zone. */
export function localMoment(date: Date): string {
  return new Date(date.getTime() - date.getTimezoneOffset() * 60_000).toISOString().slice(0, 16);
}

export function momentIn(value: string): Date | undefined {
  return value ? new Date(value) : undefined;
}
