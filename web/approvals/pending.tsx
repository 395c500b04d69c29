import type { VNode } from 'preact';
import type { Whom } from '../alerts/statement.js';
import type { Area, Statement } from '../api/shapes.js';
import { useConsole } from '../console/context.js';
import { useLoad, usePoll } from '../kit/load.js';
import { Notice, type Tone } from '../kit/notices.js';
import { hrefOf, useRoute } from '../kit/route.js';
import { c } from '../words/console.js';
import { counted } from '../words/language.js';

export const APPROVALS = 'admin/approvals';
export const PAUSE_MS = 5000;

export interface Approval {
  id: string;
  state: keyof typeof c.approvals.states;
  topic: string;
  sender: { id: string; name: string };
  people: number;
  summary: Pick<Statement, 'messageType' | 'headline' | 'priority' | 'drill' | 'sendAt'> &
    Statement['commonPayload'] & { updates?: string };
  createdAt: string;
  expiresAt: string;
  decision?: {
    at: string;
    by?: { name?: string };
    reason?: string;
    isOverride?: boolean;
    lapse?: keyof typeof c.approvals.lapses;
  };
  notificationId?: string;
}

export interface ApprovalDetail extends Approval {
  approvers: number;
  audience?: Whom;
  areas: Area[];
}

export function toneOf({ state }: Approval): Tone {
  return ({ pending: 'warn', approved: 'good', rejected: 'bad', expired: 'bad', withdrawn: '' } as const)[
    state
  ];
}

function usePendingCount(): number {
  const { api } = useConsole();
  const pending = useLoad(() => api.all<Approval>(APPROVALS, { state: 'pending' }), [useRoute().join()]);
  usePoll(pending, PAUSE_MS);
  return pending.value?.length ?? 0;
}

export function PendingCounter(): VNode | null {
  const count = usePendingCount();
  return count > 0 ? (
    <span class="counter">
      <span class="unseen">{`${c.approvals.states.pending}: `}</span>
      {count}
    </span>
  ) : null;
}

export function PendingNotice(): VNode | null {
  const count = usePendingCount();
  return count > 0 ? (
    <Notice tone="warn">
      <a href={hrefOf('approvals')}>{counted(c.approvals.pending, count)}</a>
    </Notice>
  ) : null;
}
