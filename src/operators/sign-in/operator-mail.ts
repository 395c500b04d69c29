import type { Wording } from '../../notifications/direct-post';
import { documentLanguage } from '../../rendering/html';
import { shippedTemplate } from '../../rendering/liquid';
import { counted, packFor } from '../../rendering/packs/packs';
import { INVITATION_DAYS, LINK_MINUTES } from '../limits';
import type { Account } from '../../auth/operators.repository';

export type Occasion = 'invitation' | 'request';

const TEXT = shippedTemplate('sign-in.txt');
const HTML = shippedTemplate('sign-in.html');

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
  const context = { ...words, ...documentLanguage(pack.language), subject, validity, username: email, url };
  return { subject, text: TEXT(context), html: HTML(context) };
}
