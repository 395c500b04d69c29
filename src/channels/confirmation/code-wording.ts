import type { ChannelType } from '../../channel-types/channel-types';
import type { Wording } from '../../notifications/direct-post';
import type { Language } from '../../rendering/languages';
import { documentLanguage } from '../../rendering/html';
import { shippedTemplate } from '../../rendering/liquid';
import { packFor } from '../../rendering/packs/packs';

/** Stands in the stored message where the code goes. */
export const CODE_GAP = '******';

const HTML = shippedTemplate('confirmation.html');
const LAYOUT = shippedTemplate('layout.html');

/** The code comes first, so that a phone's banner shows it. */
export function codeWording(type: ChannelType, reader: Language): Wording {
  const { language, confirmation } = packFor(reader);
  const { subject, afterCode: words } = confirmation;
  const body = HTML({ code: CODE_GAP, words });
  return {
    subject,
    text: `${CODE_GAP} ${words}`,
    html:
      type === 'EMAIL'
        ? LAYOUT({ ...documentLanguage(language), subject, messageType: subject, body })
        : undefined,
    data: { confirmationCode: CODE_GAP },
  };
}
