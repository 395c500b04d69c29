import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { headingOf, StatementFacts, StatementMap, whomText } from '../alerts/statement.js';
import { isRefusal } from '../api/client.js';
import type { Statement } from '../api/shapes.js';
import { type Review, ReviewDetails } from '../compose/review-details.js';
import { useConsole } from '../console/context.js';
import { Actions, Button } from '../kit/buttons.js';
import { Dialog, openDialog } from '../kit/dialog.js';
import { Mistake } from '../kit/errors.js';
import { Checkbox, TextField } from '../kit/fields.js';
import { Card, type Fact, Prose, Time, Title } from '../kit/layout.js';
import { Loaded, useLoad, usePoll } from '../kit/load.js';
import { Notice } from '../kit/notices.js';
import { go, hrefOf } from '../kit/route.js';
import { c } from '../words/console.js';
import { inLanguage } from '../words/language.js';
import { type Approval, type ApprovalDetail, APPROVALS, PAUSE_MS, toneOf } from './pending.js';

type Verdict = keyof typeof c.approvals.verdicts;

interface ApprovalProps {
  approval: ApprovalDetail;
  reload: () => Promise<void>;
}

function VerdictDialog({ approval, verdict, reload }: ApprovalProps & { verdict: Verdict }): VNode {
  const { api } = useConsole();
  const [reason, setReason] = useState('');
  const sends = verdict === 'approve' || verdict === 'override';
  const decide = async (): Promise<void> => {
    const body = { reason: reason.trim() || undefined };
    const { notificationId } = await api
      .json<Approval>('POST', `${APPROVALS}/${approval.id}/${verdict}`, body)
      .catch(async (error: unknown) => {
        await reload();
        throw isRefusal(error, 409) ? new Mistake(c.approvals.tooLate) : error;
      });
    if (notificationId) go('alerts', notificationId);
    else await reload();
  };
  return (
    <Dialog
      title={headingOf(approval.summary)}
      confirm={c.approvals.verdicts[verdict]}
      onConfirm={decide}
      isGrave={sends}
    >
      <p>{c.approvals.effects[verdict]}</p>
      {(verdict === 'override' || verdict === 'reject') && (
        <TextField
          label={c.approvals.reason}
          path="reason"
          required={verdict === 'override'}
          maxLength={1000}
          value={reason}
          onChange={setReason}
        />
      )}
      {sends && <Checkbox label={c.review.checked} required />}
    </Dialog>
  );
}

function Particulars({ approval }: Pick<ApprovalProps, 'approval'>): VNode {
  const { topic, summary, areas, audience, sender, createdAt, expiresAt, state, decision } = approval;
  const statement: Statement = { ...summary, topic, commonPayload: {}, infoElements: [{ areas }] };
  const facts: Fact[] = [
    [c.audience.title, audience && whomText(audience)],
    [
      c.review.follows,
      summary.updates && <a href={hrefOf('alerts', summary.updates)}>{headingOf(summary)}</a>,
    ],
    [c.alerts.sender, sender.name],
    [c.approvals.askedAt, <Time at={createdAt} />],
    [c.approvals.deadline, state === 'pending' && <Time at={expiresAt} />],
    [c.approvals.decidedBy, decision?.by?.name],
    [c.approvals.decidedAt, decision && <Time at={decision.at} />],
    [c.approvals.reason, decision?.lapse ? c.approvals.lapses[decision.lapse] : decision?.reason],
  ];
  return (
    <>
      <StatementFacts statement={statement} more={facts} />
      <StatementMap statement={statement} />
    </>
  );
}

function Pending(props: ApprovalProps): VNode {
  const { api, operator, may } = useConsole();
  const { approval } = props;
  const review = useLoad(() => api.get<Review>(`${APPROVALS}/${approval.id}/review`));
  const isOwn = operator.id === approval.sender.id;
  const mayApprove = operator.id !== undefined && !isOwn;
  const offer = (verdict: Verdict, style = ''): VNode => (
    <Button class={style} onPress={() => openDialog(<VerdictDialog {...props} verdict={verdict} />)}>
      {c.approvals.verdicts[verdict]}
    </Button>
  );
  return (
    <>
      {approval.approvers === 0 && <Notice tone="bad">{c.approvals.noApprover}</Notice>}
      <Card>
        <Loaded from={review}>
          {(found) => (
            <ReviewDetails review={found}>
              <Particulars approval={approval} />
            </ReviewDetails>
          )}
        </Loaded>
      </Card>
      <Actions>
        {review.value && mayApprove && offer('approve', 'primary')}
        {review.value && !mayApprove && may('admin') && offer('override', 'grave')}
        {offer(isOwn ? 'withdraw' : 'reject')}
      </Actions>
    </>
  );
}

function ApprovalDetails(props: ApprovalProps): VNode {
  const { approval } = props;
  const { state, summary, decision, notificationId } = approval;
  return (
    <>
      <Title text={headingOf(summary)} />
      <div role="status">
        <Notice tone={toneOf(approval)}>
          <strong>{decision?.isOverride ? c.approvals.overridden : c.approvals.states[state]}</strong>
          <p>
            {notificationId ? (
              <a href={hrefOf('alerts', notificationId)}>{c.approvals.toAlert}</a>
            ) : (
              c.approvals.notSent
            )}
          </p>
        </Notice>
      </div>
      {summary.drill && <Notice tone="warn">{c.review.isDrill}</Notice>}
      {state === 'pending' ? (
        <Pending {...props} />
      ) : (
        <Card>
          <Prose text={inLanguage(summary.textMessage) ?? ''} />
          <Particulars approval={approval} />
        </Card>
      )}
    </>
  );
}

export function ApprovalPage({ id }: { id: string }): VNode {
  const { api } = useConsole();
  const load = useLoad(() => api.get<ApprovalDetail>(`${APPROVALS}/${id}`));
  usePoll(load, PAUSE_MS);
  return (
    <Loaded from={load}>{(approval) => <ApprovalDetails approval={approval} reload={load.reload} />}</Loaded>
  );
}
