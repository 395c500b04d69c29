import type { ComponentChildren, VNode } from 'preact';
import { postOnce } from '../api/post-once.js';
import { useConsole } from '../console/context.js';
import { Dialog } from '../kit/dialog.js';
import { Checkbox } from '../kit/fields.js';
import { Notice } from '../kit/notices.js';
import { go } from '../kit/route.js';
import { c } from '../words/console.js';
import { type Review, ReviewDetails } from './review-details.js';

/** The producer's id under which the console publishes. */
export const PRODUCER = 'producers/admin';

interface ReviewProps {
  title: string;
  /** The words on the button, unless it must wait for approval. */
  confirm: string;
  /** Only an ending may be sent without one. */
  review?: Review;
  path: string;
  /** The very request that was reviewed. */
  body: object;
  isDrill?: boolean;
  onSent: () => void;
  children?: ComponentChildren;
}

/** The last look before sending. Only its button sends. */
export function ReviewDialog({
  title,
  confirm,
  review,
  path,
  body,
  isDrill,
  onSent,
  children,
}: ReviewProps): VNode {
  const { api } = useConsole();
  const approval = review?.approval;
  const send = async (): Promise<void> => {
    const answer = await postOnce<{ id: string; approval?: object }>(api, path, body);
    onSent();
    go(answer.approval ? 'approvals' : 'alerts', answer.id);
  };
  return (
    <Dialog
      title={title}
      confirm={approval ? c.approvals.ask : confirm}
      onConfirm={send}
      isGrave={!approval}
      isWide
    >
      {isDrill && <Notice tone="warn">{c.review.isDrill}</Notice>}
      {approval && <Notice tone="info">{c.approvals.willWait}</Notice>}
      {approval?.approvers === 0 && <Notice tone="bad">{c.approvals.noApprover}</Notice>}
      {review ? (
        <ReviewDetails review={review}>{children}</ReviewDetails>
      ) : (
        <>
          <Notice tone="warn">{c.review.unavailable}</Notice>
          {children}
        </>
      )}
      {/* The button may come up just where an impatient second press on Review lands. */}
      <Checkbox label={c.review.checked} required />
    </Dialog>
  );
}
