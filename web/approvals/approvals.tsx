import type { VNode } from 'preact';
import { headingOf } from '../alerts/statement.js';
import { useConsole } from '../console/context.js';
import { topicTitle } from '../kit/descriptors.js';
import { Badge, Empty, Time, Title } from '../kit/layout.js';
import { Paged, usePages, usePoll } from '../kit/load.js';
import { hrefOf } from '../kit/route.js';
import type { ViewProps } from '../kit/shell.js';
import { c } from '../words/console.js';
import { counted, filled } from '../words/language.js';
import { ApprovalPage } from './approval.js';
import { type Approval, APPROVALS, PAUSE_MS, toneOf } from './pending.js';

const PAGE_SIZE = 20;
const ENDED = ['approved', 'rejected', 'withdrawn', 'expired'];

function ApprovalItem({ approval }: { approval: Approval }): VNode {
  const { capabilities } = useConsole();
  const { id, state, summary, sender, topic, people, createdAt } = approval;
  return (
    <li class="stack tight">
      <div class="meta">
        <a class="name" href={hrefOf('approvals', id)}>
          {headingOf(summary)}
        </a>
        <Badge tone={toneOf(approval)}>{c.approvals.states[state]}</Badge>
        {summary.updates && <Badge tone="info">{c.alerts.update}</Badge>}
        {summary.drill && <Badge tone="warn">{c.alerts.drill}</Badge>}
      </div>
      <div class="meta dotted">
        <Time at={createdAt} />
        <span>{topicTitle(capabilities.topicDescriptors, topic)}</span>
        <span>{counted(c.common.people, people)}</span>
        <span>{filled(c.alerts.fromSender, { name: sender.name })}</span>
      </div>
    </li>
  );
}

function ApprovalList({ state, whenEmpty }: { state: string[]; whenEmpty: VNode | null }): VNode {
  const { api } = useConsole();
  const approvals = usePages((cursor) => api.page<Approval>(APPROVALS, { state, cursor, limit: PAGE_SIZE }));
  usePoll(approvals, PAUSE_MS);
  return (
    <Paged from={approvals} whenEmpty={whenEmpty}>
      {(items) => (
        <ul class="card lines">
          {items.map((approval) => (
            <ApprovalItem key={approval.id} approval={approval} />
          ))}
        </ul>
      )}
    </Paged>
  );
}

export function Approvals({ path: [id] }: ViewProps): VNode {
  if (id) return <ApprovalPage id={id} />;
  return (
    <>
      <Title text={c.approvals.title} />
      <ApprovalList state={['pending']} whenEmpty={<Empty>{c.approvals.none}</Empty>} />
      <ApprovalList state={ENDED} whenEmpty={null} />
    </>
  );
}
