import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { postOnce } from '../api/post-once.js';
import type { Alert, Translations } from '../api/shapes.js';
import { WordingFields, wordingIn } from '../compose/wording.js';
import { useConsole } from '../console/context.js';
import { Button, optionsOf } from '../kit/buttons.js';
import { Dialog, openDialog } from '../kit/dialog.js';
import { Radios } from '../kit/fields.js';
import { go } from '../kit/route.js';
import { c } from '../words/console.js';
import { counted, t } from '../words/language.js';

interface FollowupProps {
  original: Alert;
  kind: keyof typeof c.followups;
}

function FollowupDialog({ original, kind }: FollowupProps): VNode {
  const { api } = useConsole();
  const [texts, setTexts] = useState<Translations>({});
  const [reason, setReason] = useState<keyof typeof t.endReasons>();
  const { name, effect, send } = c.followups[kind];
  const path = `producers/${encodeURIComponent(original.producerId)}/notifications/${original.id}/followups`;
  const run = async (): Promise<void> =>
    go('alerts', (await postOnce(api, path, { kind, reason, message: wordingIn(texts) })).id);
  return (
    <Dialog title={name} confirm={send} onConfirm={run} isGrave>
      <p>
        <strong>
          {counted(c.alerts.isFor, original.progress.people.total, { name: original.messageType })}
        </strong>{' '}
        {effect}
      </p>
      {kind === 'cancel' && (
        <Radios label={t.whyEnd} options={optionsOf(t.endReasons)} value={reason} onChange={setReason} />
      )}
      <WordingFields texts={texts} onTexts={setTexts} />
    </Dialog>
  );
}

export function FollowupButton({ original, kind }: FollowupProps): VNode {
  const { api } = useConsole();
  const ask = async (): Promise<void> =>
    openDialog(
      <FollowupDialog original={await api.get<Alert>(`admin/notifications/${original.id}`)} kind={kind} />,
    );
  return (
    <Button class={kind === 'cancel' ? 'grave' : ''} onPress={ask}>
      {c.followups[kind].name}
    </Button>
  );
}
