import { invalid } from '../platform/errors/problem';
import { Choice, TextByLanguage } from '../platform/input/fields';
import { ENDING_REASONS, type Followup, FOLLOWUP_KINDS } from '../rendering/bulletin';

export function EndingReason(): PropertyDecorator {
  return Choice(
    'For a cancellation: `ended` reads as an all-clear, and `mistake` as a retraction.',
    ENDING_REASONS,
    { optional: true },
  );
}

export function checkReason({ kind, reason }: Partial<Followup>): void {
  if (reason && kind !== 'cancel') throw invalid('reason', 'is only for a follow-up of the kind cancel');
}

export class FollowupInput {
  @TextByLanguage('What has changed: a text, or texts by language.', {
    example: 'The gusts will last until noon.',
  })
  message: unknown;

  @Choice('A cancellation ends the thread; `update` by default.', FOLLOWUP_KINDS, {
    optional: true,
    example: 'update',
  })
  kind?: Followup['kind'];

  @EndingReason()
  reason?: Followup['reason'];
}
