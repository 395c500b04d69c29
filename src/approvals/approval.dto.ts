import { AcceptedView } from '../notifications/notification.dto';
import { PageQuery } from '../platform/http/answers';
import { Choice, Dictionary, Flag, Moment, Nested, Text, Whole } from '../platform/input/fields';
import { FILTER_LIST, Identifier, TopicName } from '../platform/input/standard-fields';
import {
  APPROVAL_STATES,
  type Approval,
  type ApprovalState,
  type Decision,
  type Summary,
} from './approval.entity';

const LONGEST_REASON = 1000;

export class ApprovalFilter extends PageQuery {
  @Choice('Only those in any of these states.', APPROVAL_STATES, FILTER_LIST)
  state?: ApprovalState[];
}

export class RejectionInput {
  @Text('Why. The sender is told it.', {
    optional: true,
    maxLength: LONGEST_REASON,
    example: 'Wrong village.',
  })
  reason?: string;
}

export class OverrideInput {
  @Text('Why it cannot wait. It goes in the audit trail.', {
    maxLength: LONGEST_REASON,
    example: 'Nobody else is awake.',
  })
  reason!: string;
}

export class ApprovalView {
  @Identifier('Its id.')
  id!: string;

  @Choice('Only an approved one is sent.', APPROVAL_STATES, { example: 'pending' })
  state!: ApprovalState;

  @TopicName("The topic's name.")
  topic!: string;

  @Dictionary('The `id` and `name` of the operator who wants to send it.')
  sender!: { id: string; name: string };

  @Whole('How many it was for when it was submitted.', { example: 300 })
  people!: number;

  @Dictionary(
    'Its `messageType`, `headline`, `textMessage`, `priority`, `drill` and `sendAt`, and the id that it `updates`.',
  )
  summary!: Summary;

  @Moment('When it was submitted.')
  createdAt!: Date;

  @Moment('It cannot be approved after this.')
  expiresAt!: Date;

  @Dictionary('Once it has ended: `at`, and any `by`, `reason`, `isOverride` and `lapse`.', {
    optional: true,
  })
  decision?: Decision;

  @Identifier('The notification that it became.', { optional: true })
  notificationId?: string;
}

export class ApprovalDetailView extends ApprovalView {
  @Whole('Operators besides its sender who may approve it.', { example: 2 })
  approvers!: number;

  @Dictionary(
    'Whom it is for: `subscribers`, `everyone`, `groups`, and how many `consumers` and `addresses` it names.',
    {
      optional: true,
    },
  )
  audience?: object;

  @Dictionary('The areas of all its elements.', { list: Infinity })
  areas!: object[];
}

export class SubmittedView extends AcceptedView {
  @Flag('It waits for approval, and nothing has been sent. `id` is then that of the approval.', {
    optional: true,
  })
  awaitsApproval?: boolean;

  @Nested('Present if it needed approval.', ApprovalView, { optional: true })
  approval?: ApprovalView;
}

export function approvalView(approval: Approval): ApprovalView {
  const { id, state, topic, senderId, senderName, people, summary, createdAt, expiresAt } = approval;
  return {
    ...{ id, state, topic, people, summary, createdAt, expiresAt },
    sender: { id: senderId, name: senderName },
    decision: approval.decision ?? undefined,
    notificationId: approval.notificationId ?? undefined,
  };
}
