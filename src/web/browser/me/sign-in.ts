import { Api, isRefusal } from '../api/client.js';
import type { Capabilities } from '../api/shapes.js';
import { button, checkbox, field, form, labelled, select, submit } from '../ui/controls.js';
import { Child, h } from '../ui/dom.js';
import { showFailure, showGate } from '../ui/shell.js';
import { LANGUAGE_OPTIONS, speak, t } from '../words/language.js';
import { keepSession, Session } from './session.js';

const api = new Api();

export function linkToken(): string | undefined {
  return /^#sign-in=(.+)$/.exec(location.hash)?.[1];
}

/** `draw` is called again when another language is chosen. */
function gate(draw: () => [name: string, content: Child]): void {
  const languages = Object.assign(select(LANGUAGE_OPTIONS, document.documentElement.lang), {
    ariaLabel: t.language,
  });
  const change = async (): Promise<void> => {
    await speak([languages.value]);
    gate(draw);
    document.querySelector('select')?.focus();
  };
  languages.onchange = () => change().catch(showFailure);
  showGate(...draw(), languages);
}

export function askForLink(capabilities: Capabilities, notice?: string): void {
  const sendsMail = capabilities.channelTypeDescriptors.some(
    (one) => one.type === 'EMAIL' && one.hasProvider,
  );
  gate(() => {
    const email = h('input', { type: 'email', required: true, autocomplete: 'email' });
    const send = async (): Promise<void> => {
      await api.request('POST', 'sign-in/links', { email: email.value });
      gate(() => [
        t.linkSentTitle,
        [
          h('strong', {}, email.value),
          h('p', {}, t.linkSent),
          button(t.back, () => askForLink(capabilities)),
        ],
      ]);
    };
    return [
      t.signInTitle,
      [
        notice && h('p', { className: 'notice warn', role: 'alert' }, notice),
        sendsMail
          ? form(send, h('p', {}, t.signInHelp), field(t.email, email), submit(t.sendLink))
          : h('p', 'notice', t.noMail),
      ],
    ];
  });
}

/** Some mail scanners run a page's scripts, so the link is spent only by a press. */
export function offerSignIn(capabilities: Capabilities, token: string): void {
  const stay = checkbox({ checked: true });
  const signIn = async (): Promise<void> => {
    try {
      keepSession(await api.json<Session>('POST', 'sign-in', { token }), stay.checked);
      location.replace(location.pathname);
    } catch (error) {
      if (!isRefusal(error, 401)) throw error;
      history.replaceState(null, '', location.pathname);
      askForLink(capabilities, t.linkSpent);
    }
  };
  gate(() => [t.signInTitle, form(signIn, labelled(stay, t.staySignedIn), submit(t.signIn))]);
}
