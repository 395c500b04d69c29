import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { Alert, Translations } from '../api/shapes.js';
import type { Review } from '../compose/review-details.js';
import { ReviewDialog } from '../compose/review.js';
import { WordingFields, wordingIn } from '../compose/wording.js';
import { useConsole } from '../console/context.js';
import { Button, optionsOf } from '../kit/buttons.js';
import { Dialog, openDialog } from '../kit/dialog.js';
import { Radios } from '../kit/fields.js';
import { Facts } from '../kit/layout.js';
import { c } from '../words/console.js';
import { counted, t } from '../words/language.js';
import { headingOf } from './statement.js';

interface FollowupProps {
  original: Alert;
  kind: keyof typeof c.followups;
}

/** What was reviewed and not sent, so that going back loses no words. */
const unsent = new Map<string, Translations>();

const LONGEST_WAIT_MS = 10_000;

/** An ending must not wait for a slow review. A refusal that comes in time is still shown. */
function ifInTime(review: Promise<Review>): Promise<Review | undefined> {
  return Promise.race([review, new Promise<undefined>((resolve) => setTimeout(resolve, LONGEST_WAIT_MS))]);
}

function FollowupDialog({ original, kind }: FollowupProps): VNode {
  const { api } = useConsole();
  const key = `${kind} ${original.id}`;
  const [texts, setTexts] = useState(unsent.get(key) ?? {});
  const [reason, setReason] = useState<keyof typeof t.endReasons>();
  const { name, effect, send } = c.followups[kind];
  const path = `producers/${encodeURIComponent(original.producerId)}/notifications/${original.id}/followups`;
  const review = async (): Promise<void> => {
    const body = { kind, reason, message: wordingIn(texts) };
    unsent.set(key, texts);
    const reviewing = api.json<Review>('POST', `${path}/review`, body);
    openDialog(
      <ReviewDialog
        title={reason ? t.endings[reason] : c.alerts.update}
        confirm={reason ? c.review.sendEnding[reason] : send}
        review={await (kind === 'cancel' ? ifInTime(reviewing) : reviewing)}
        path={path}
        body={body}
        isDrill={original.drill}
        onSent={() => unsent.delete(key)}
      >
        <Facts facts={[[c.review.follows, headingOf(original)]]} />
        <p>{effect}</p>
      </ReviewDialog>,
    );
  };
  return (
    <Dialog title={name} confirm={c.compose.review} onConfirm={review}>
      <p>
        <strong>
          {counted(c.alerts.isFor, original.progress.people.total, { name: headingOf(original) })}
        </strong>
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
