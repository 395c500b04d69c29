import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { Api, isRefusal, ROOT } from '../api/client.js';
import type { Capabilities } from '../api/shapes.js';
import { ContactField, contactMistake, NO_CONTACT } from '../front/contact.js';
import type { Offer } from '../front/offer.js';
import { Button, Submit } from '../kit/buttons.js';
import { Checkbox } from '../kit/fields.js';
import { Form } from '../kit/form.js';
import { Notice } from '../kit/notices.js';
import { Gate, LanguageChoice } from '../kit/shell.js';
import { speak, t } from '../words/language.js';
import { keepSession, type Session, takeFarewell } from './session.js';

const api = new Api();

export function linkToken(): string | undefined {
  return /^#sign-in=(.+)$/.exec(location.hash)?.[1];
}

/** Some mail scanners run a page's scripts, so the link is spent only by a press. */
function LinkForm({ token, onSpent }: { token: string; onSpent: () => void }): VNode {
  const [stays, setStays] = useState(true);
  const signIn = async (): Promise<void> => {
    try {
      keepSession(await api.json<Session>('POST', 'sign-in', { token }), stays);
      location.replace(location.pathname);
    } catch (error) {
      if (!isRefusal(error, 401)) throw error;
      history.replaceState(null, '', location.pathname);
      onSpent();
    }
  };
  return (
    <Form onSubmit={signIn} buttons={<Submit>{t.signIn}</Submit>}>
      <Checkbox label={t.staySignedIn} value={stays} onChange={setStays} />
    </Form>
  );
}

export function SignIn({ capabilities, offer }: { capabilities: Capabilities; offer: Offer }): VNode {
  const [, setLanguage] = useState<string>();
  const [notice, setNotice] = useState(takeFarewell);
  const [contact, setContact] = useState(NO_CONTACT);
  const [isSent, setSent] = useState(false);
  const tools = <LanguageChoice onChange={(chosen) => speak([chosen]).then(() => setLanguage(chosen))} />;
  const token = linkToken();
  if (token)
    return (
      <Gate title={t.signInTitle} brand={offer.organisation} tools={tools}>
        <LinkForm token={token} onSpent={() => setNotice(t.linkSpent)} />
      </Gate>
    );
  if (isSent) {
    return (
      <Gate
        key="sent"
        title={contact.field === 'email' ? t.linkSentTitle : t.front.checkPhone}
        brand={offer.organisation}
        tools={tools}
      >
        <strong>{contact.typed}</strong>
        <p>{t.linkSent}</p>
        <Button onPress={() => setSent(false)}>{t.back}</Button>
      </Gate>
    );
  }
  const send = async (): Promise<void> => {
    await api.request('POST', 'sign-in/links', { [contact.field]: contact.typed }).catch((error: unknown) => {
      throw contactMistake(error, offer);
    });
    setNotice(undefined);
    setSent(true);
  };
  const sendsMail = capabilities.channelTypeDescriptors.some(
    (one) => one.type === 'EMAIL' && one.hasProvider,
  );
  return (
    <Gate title={t.signInTitle} brand={offer.organisation} tools={tools}>
      {notice && (
        <p class="notice warn" role="alert">
          {notice}
        </p>
      )}
      {sendsMail || offer.smsCountries.length > 0 ? (
        <Form onSubmit={send} buttons={<Submit>{t.sendLink}</Submit>}>
          <p>{t.signInHelp}</p>
          <ContactField offer={offer} value={contact} onChange={setContact} />
        </Form>
      ) : (
        <Notice>{t.noMail}</Notice>
      )}
      {offer.topics.length > 0 && <a href={ROOT.href}>{t.front.join}</a>}
    </Gate>
  );
}
