import type { Alert } from '../api/shapes.js';
import { button, radios } from '../ui/controls.js';
import { showDialog } from '../ui/dialog.js';
import { h } from '../ui/dom.js';
import { go } from '../ui/shell.js';
import { t } from '../words/language.js';
import { counted, Desk, OnceSender } from './desk.js';
import { wordingFields } from './wording.js';

const FOLLOWUPS = {
  update: {
    name: 'Follow up',
    effect: 'It goes to everyone who got this alert, and takes the place of what is still unsent.',
    label: 'Send update',
  },
  cancel: {
    name: 'Cancel alert',
    effect:
      'What is unsent is stopped, and everyone who may have got this alert is told. This cannot be undone.',
    label: 'Send cancellation',
  },
};

export function followupButton({ api }: Desk, original: Alert, kind: keyof typeof FOLLOWUPS): HTMLElement {
  const { name, effect, label } = FOLLOWUPS[kind];
  const [sender, wording] = [new OnceSender(api), wordingFields()];
  const reason = kind === 'cancel' ? radios(t.whyEnd, Object.entries(t.endReasons)) : undefined;
  const path = `producers/${encodeURIComponent(original.producerId)}/notifications/${original.id}/followups`;
  const run = async (): Promise<void> =>
    go('alerts', (await sender.post(path, { kind, reason: reason?.read(), message: wording.read() })).id);
  const ask = async (): Promise<void> => {
    const { progress } = await api.get<Alert>(`admin/notifications/${original.id}`);
    const reach = `“${original.messageType}” is for ${counted(progress.people.total, 'person', 'people')}.`;
    showDialog(name, [h('p', {}, h('strong', {}, reach), ` ${effect}`), reason?.element, wording.element], {
      label,
      run,
      isGrave: true,
    });
  };
  return button(name, ask, kind === 'cancel' ? 'grave' : '');
}
