import type { Wording } from '../../notifications/direct-post';
import type { Language } from '../../rendering/languages';
import { shippedTemplate } from '../../rendering/liquid';
import { LINK_MINUTES } from '../limits';
import type { Account } from './sign-in.repository';

const TEXT = shippedTemplate('sign-in.txt');
const HTML = shippedTemplate('sign-in.html');

const PHRASES: Record<Language, Record<'subject' | 'account' | 'action' | 'validity' | 'unasked', string>> = {
  en: {
    subject: 'Sign in to your alerts',
    account: 'Account',
    action: 'Sign in',
    validity: `The link works once, for ${LINK_MINUTES} minutes. Do not pass it on.`,
    unasked: 'If you did not ask for it, you need do nothing.',
  },
  es: {
    subject: 'Acceda a sus avisos',
    account: 'Cuenta',
    action: 'Iniciar sesión',
    validity: `El enlace sirve una sola vez, durante ${LINK_MINUTES} minutos. No lo reenvíe.`,
    unasked: 'Si no lo ha pedido, no tiene que hacer nada.',
  },
  cs: {
    subject: 'Přihlášení k vašim výstrahám',
    account: 'Účet',
    action: 'Přihlásit se',
    validity: `Odkaz lze použít jednou a platí ${LINK_MINUTES} minut. Nikomu ho nepřeposílejte.`,
    unasked: 'Pokud jste o něj nežádali, nemusíte nic dělat.',
  },
  de: {
    subject: 'Anmeldung bei Ihren Warnungen',
    account: 'Konto',
    action: 'Anmelden',
    validity: `Der Link gilt einmal und für ${LINK_MINUTES} Minuten. Geben Sie ihn nicht weiter.`,
    unasked: 'Wenn Sie ihn nicht angefordert haben, müssen Sie nichts tun.',
  },
};

export function signInMail({ language, username }: Account, url: string): Wording {
  const context = { ...(PHRASES[language] ?? PHRASES.en), language, username, url };
  return { subject: context.subject, text: TEXT(context), html: HTML(context) };
}
