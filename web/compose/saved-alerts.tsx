import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { useConsole } from '../console/context.js';
import { Actions, Button } from '../kit/buttons.js';
import { topicTitle } from '../kit/descriptors.js';
import { Dialog, openDialog } from '../kit/dialog.js';
import { TextField } from '../kit/fields.js';
import { Hint } from '../kit/layout.js';
import { Notice, toast } from '../kit/notices.js';
import { c } from '../words/console.js';
import { filled, t } from '../words/language.js';
import { type AlertForm, fitsForm, formOf, type Stored, storedOf } from './alert-form.js';
import { DRAFTS } from './draft.js';

/** A day and an hour would be wrong the next time. */
function withoutTimes(form: AlertForm): AlertForm {
  return { ...form, sendAt: '', expiresAt: '', validity: form.validity === 'until' ? '' : form.validity };
}

interface SavedProps {
  saved: Stored[];
  onChanged: () => Promise<void>;
}

export function SaveDialog({ form, saved, onChanged }: SavedProps & { form: AlertForm }): VNode {
  const { api, capabilities } = useConsole();
  const [name, setName] = useState(form.headlines.en ?? '');
  const same = saved.find(
    (one) =>
      one.request.notification?.topic === form.topic && one.name?.toLowerCase() === name.trim().toLowerCase(),
  );
  const save = async (): Promise<void> => {
    const body = { name, ...storedOf(withoutTimes(form), capabilities.topicDescriptors) };
    await (same ? api.request('PUT', `${DRAFTS}/${same.id}`, body) : api.request('POST', DRAFTS, body));
    toast(t.saved);
    await onChanged();
  };
  return (
    <Dialog title={c.savedAlerts.save} confirm={t.save} onConfirm={save}>
      <TextField
        label={c.savedAlerts.name}
        hint={c.savedAlerts.shared}
        path="name"
        required
        maxLength={255}
        value={name}
        onChange={setName}
      />
      {same && <Notice tone="warn">{c.savedAlerts.replaces}</Notice>}
    </Dialog>
  );
}

export function SavedAlerts({
  saved,
  onChanged,
  onUse,
}: SavedProps & { onUse: (form: AlertForm) => void }): VNode {
  const { api, capabilities } = useConsole();
  const [isOpen, setOpen] = useState(false);
  const use = (one: Stored): void => {
    onUse(withoutTimes(formOf(one)));
    setOpen(false);
  };
  const remove = ({ id, name = '' }: Stored): void =>
    openDialog(
      <Dialog
        title={filled(c.savedAlerts.removeQuestion, { name })}
        confirm={t.remove}
        onConfirm={() => api.request('DELETE', `${DRAFTS}/${id}`).then(onChanged)}
        isGrave
      />,
    );
  return (
    <details class="card" open={isOpen} onToggle={(event) => setOpen(event.currentTarget.open)}>
      <summary>{`${c.savedAlerts.title} (${saved.length})`}</summary>
      <div class="stack">
        <Hint>{c.savedAlerts.useHelp}</Hint>
        <ul class="lines">
          {saved.map((one) => (
            <li key={one.id} class="line">
              <div class="meta">
                <span class="name">{one.name}</span>
                <span>
                  {topicTitle(capabilities.topicDescriptors, one.request.notification?.topic ?? '')}
                </span>
              </div>
              <Actions>
                {fitsForm(one) && (
                  <Button class="small" about={one.name} onPress={() => use(one)}>
                    {c.savedAlerts.use}
                  </Button>
                )}
                <Button class="small quiet" about={one.name} onPress={() => remove(one)}>
                  {t.remove}
                </Button>
              </Actions>
            </li>
          ))}
        </ul>
      </div>
    </details>
  );
}
