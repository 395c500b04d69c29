import type { ReportParts } from './report-parts';

// The types that a reader's own click gives rise to. Others, such as auth-failure and virus, come from machines.
const COMPLAINTS = ['abuse', 'fraud', 'opt-out'];

/** The Feedback-Type of RFC 5965, or undefined if this is no feedback report. */
export function feedbackTypeIn({ feedback, returned }: ReportParts): string | undefined {
  const stated = /^[\w-]+/.exec(feedback.get('feedback-type') ?? '')?.[0].toLowerCase();
  // Outlook.com's junk reports have no feedback part. It marks the returned mail instead.
  return stated ?? (returned.has('x-hmxmroriginalrecipient') ? 'abuse' : undefined);
}

export function isComplaint(feedbackType: string): boolean {
  return COMPLAINTS.includes(feedbackType);
}
