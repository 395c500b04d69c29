import type { Wording } from '../../notifications/direct-post';
import { linkWording } from '../../rendering/link-wording';
import { counted, packFor } from '../../rendering/packs/packs';
import { LINK_MINUTES } from '../limits';
import type { Account } from './sign-in.repository';

export function signInWording({ language, username, type }: Account, url: string): Wording {
  const pack = packFor(language);
  const { account, validity, unasked, ...words } = pack.signInMail;
  const notes = [counted(pack, validity, LINK_MINUTES), unasked];
  return linkWording(type, pack.language, { ...words, lead: `${account}: ${username}`, notes }, url);
}
