import type { Wording } from '../../notifications/direct-post';
import { linkWording } from '../../rendering/link-wording';
import { counted, packFor } from '../../rendering/packs/packs';
import { INVITATION_DAYS, LINK_MINUTES } from '../limits';
import type { Account } from '../../auth/operators.repository';

export type Occasion = 'invitation' | 'request';

export function operatorMail(
  { language, email }: Account,
  occasion: Occasion,
  url: string,
  organisation?: string,
): Wording {
  const pack = packFor(language);
  const isInvitation = occasion === 'invitation';
  const words = { ...pack.signInMail, ...pack.operatorMail, ...(isInvitation && pack.operatorInvitation) };
  const validity = counted(pack, words.validity, isInvitation ? INVITATION_DAYS : LINK_MINUTES);
  const subject = organisation ? `${organisation}: ${words.subject}` : words.subject;
  const [lead, notes] = [`${words.account}: ${email}`, [validity, words.unasked]];
  return linkWording('EMAIL', pack.language, { ...words, subject, lead, notes }, url);
}
