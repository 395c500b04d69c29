import { type ComponentChildren, createContext, type VNode } from 'preact';
import { useContext, useId, useLayoutEffect, useRef } from 'preact/hooks';
import { t } from '../words/language.js';
import { Button, Submit } from './buttons.js';
import { Form } from './form.js';
import { Store, useStore } from './store.js';

const open = new Store<{ key: number; content: VNode }[]>([]);
const Forget = createContext<() => void>(() => undefined);
let opened = 0;

/** Shows a `Dialog`, or a component that renders one, until it is closed. */
export function openDialog(content: VNode): void {
  open.set([...open.value, { key: ++opened, content }]);
}

export function Dialogs(): VNode {
  const forget = (key: number): void => open.set(open.value.filter((one) => one.key !== key));
  return (
    <>
      {useStore(open).map(({ key, content }) => (
        <Forget.Provider key={key} value={() => forget(key)}>
          {content}
        </Forget.Provider>
      ))}
    </>
  );
}

interface DialogProps {
  title: string;
  /** The words on the button that calls `onConfirm`. Without them the dialog only informs. */
  confirm?: string;
  /** If it fails, the dialog stays and shows why. */
  onConfirm?: () => unknown;
  isGrave?: boolean;
  isWide?: boolean;
  children?: ComponentChildren;
}

/** The focus starts on the heading, away from the button that confirms. */
export function Dialog({ title, confirm, onConfirm, isGrave, isWide, children }: DialogProps): VNode {
  const [id, element, forget] = [useId(), useRef<HTMLDialogElement>(null), useContext(Forget)];
  useLayoutEffect(() => element.current?.showModal(), []);
  const close = (): void => element.current?.close();
  const submit = async (): Promise<void> => {
    await onConfirm?.();
    close();
  };
  const buttons = (
    <>
      {confirm && <Submit class={isGrave ? 'primary grave' : 'primary'}>{confirm}</Submit>}
      <Button onPress={close}>{confirm ? t.back : t.close}</Button>
    </>
  );
  return (
    <dialog ref={element} class={isWide ? 'wide' : undefined} aria-labelledby={id} onClose={forget}>
      <Form onSubmit={submit} buttons={buttons}>
        <h2 id={id} tabIndex={-1} autofocus>
          {title}
        </h2>
        {children}
      </Form>
    </dialog>
  );
}
