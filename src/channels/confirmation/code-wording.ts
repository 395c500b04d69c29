import type { ChannelType } from '../../channel-types/channel-types';
import type { Wording } from '../../notifications/direct-post';
import type { Language } from '../../rendering/languages';
import { shippedTemplate } from '../../rendering/liquid';

/** Stands in the stored message where the code goes. */
export const CODE_GAP = '******';

const HTML = shippedTemplate('confirmation.html');
const LAYOUT = shippedTemplate('layout.html');

/** `words` follow the code, which comes first so that a phone's banner shows it. */
const WORDS: Record<Language, { subject: string; words: string }> = {
  en: {
    subject: 'Confirm this address',
    words: 'is your code to get alerts here. If you did not ask for it, ignore this message.',
  },
  es: {
    subject: 'Confirme esta dirección',
    words: 'es su código para recibir avisos aquí. Si no lo ha pedido, ignore este mensaje.',
  },
  cs: {
    subject: 'Potvrďte tuto adresu',
    words: 'je váš kód pro příjem výstrah. Pokud jste o něj nežádali, zprávu ignorujte.',
  },
  de: {
    subject: 'Bestätigen Sie diese Adresse',
    words:
      'ist Ihr Code, um hier Warnungen zu erhalten. Falls Sie ihn nicht angefordert haben, ignorieren Sie diese Nachricht.',
  },
};

export function codeWording(type: ChannelType, language: Language): Wording {
  const { subject, words } = WORDS[language] ?? WORDS.en;
  const body = HTML({ code: CODE_GAP, words });
  return {
    subject,
    text: `${CODE_GAP} ${words}`,
    html: type === 'EMAIL' ? LAYOUT({ language, subject, messageType: subject, body }) : undefined,
    data: { confirmationCode: CODE_GAP },
  };
}
