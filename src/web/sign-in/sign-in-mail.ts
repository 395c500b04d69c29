import type { Wording } from '../../notifications/direct-post';
import { documentLanguage } from '../../rendering/html';
import { shippedTemplate } from '../../rendering/liquid';
import { counted, packFor } from '../../rendering/packs/packs';
import { LINK_MINUTES } from '../limits';
import type { Account } from './sign-in.repository';

const TEXT = shippedTemplate('sign-in.txt');
const HTML = shippedTemplate('sign-in.html');

export function signInMail({ language, username }: Account, url: string): Wording {
  const pack = packFor(language);
  const validity = counted(pack, pack.signInMail.validity, LINK_MINUTES);
  const context = { ...pack.signInMail, ...documentLanguage(pack.language), validity, username, url };
  return { subject: context.subject, text: TEXT(context), html: HTML(context) };
}
