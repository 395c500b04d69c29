import type { ComponentChildren, VNode } from 'preact';
import { useState } from 'preact/hooks';
import { Api, isRefusal } from '../api/client.js';
import { Button, Submit } from '../kit/buttons.js';
import { Mistake } from '../kit/errors.js';
import { TextField } from '../kit/fields.js';
import { Form, useFields } from '../kit/form.js';
import { Hint } from '../kit/layout.js';
import { Loaded, useLoad } from '../kit/load.js';
import { Notice, showError } from '../kit/notices.js';
import { go } from '../kit/route.js';
import { Gate } from '../kit/shell.js';
import { c } from '../words/console.js';
import { t } from '../words/language.js';
import type { Session } from './context.js';
import { openSession, openWithToken, storedSession } from './session.js';
import { backFromProvider, leaveForProvider } from './single-sign-on.js';

const LINK = /^#(sign-in|first-admin)=(.+)/;

// A link that is opened in a tab which already shows the console does not load the page.
addEventListener('hashchange', () => LINK.test(location.hash) && location.reload());

/** Undefined if someone has to sign in. A link comes first, since it may be another person's. */
export async function resumeSession(): Promise<Session | undefined> {
  if (LINK.test(location.hash)) return undefined;
  return (await backFromProvider().catch(showError)) ?? storedSession();
}

interface Entry {
  onSignedIn: (session: Session) => Promise<void>;
}

function MailForm(): VNode {
  const [email, setEmail] = useState('');
  const [sentTo, setSentTo] = useState<string>();
  const send = async (): Promise<void> => {
    await new Api().request('POST', 'operators/sign-in/links', { email });
    setSentTo(email);
  };
  return (
    <Form onSubmit={send} buttons={<Submit>{t.sendLink}</Submit>}>
      <TextField
        label={t.email}
        hint={c.access.mailHelp}
        path="email"
        value={email}
        onChange={setEmail}
        type="email"
        autocomplete="email"
        required
      />
      <div role="status" hidden={sentTo !== email}>
        {sentTo === email && <Notice tone="good">{t.linkSent}</Notice>}
      </div>
    </Form>
  );
}

function TokenForm({ onSignedIn }: Entry): VNode {
  const [typed, setTyped] = useState('');
  const signIn = async (): Promise<void> => {
    const session = await openWithToken(typed.trim()).catch((error: unknown) => {
      throw isRefusal(error, 401) || isRefusal(error, 403)
        ? new Mistake(c.signIn.wrongToken, 'token')
        : error;
    });
    await onSignedIn(session);
  };
  return (
    <Form onSubmit={signIn} buttons={<Submit class="">{t.signIn}</Submit>}>
      <TextField
        label={c.signIn.token}
        hint={c.signIn.tokenHelp}
        path="token"
        value={typed}
        onChange={setTyped}
        type="password"
        required
        autocomplete="current-password"
        pattern=" *[!-~]+ *"
      />
    </Form>
  );
}

function Ways({ onSignedIn }: Entry): VNode {
  const ways = useLoad(() => new Api().get<{ mail: boolean; singleSignOn: boolean }>('operators/sign-in'));
  return (
    <>
      <Loaded from={ways}>
        {({ mail, singleSignOn }) => (
          <>
            {singleSignOn && (
              <Button class="primary" onPress={leaveForProvider}>
                {c.access.singleSignOn}
              </Button>
            )}
            {mail ? <MailForm /> : <Hint>{c.access.noMail}</Hint>}
          </>
        )}
      </Loaded>
      <h2 class="parted">{c.access.withToken}</h2>
      <TokenForm onSignedIn={onSignedIn} />
    </>
  );
}

function FirstAdminForm({ onSubmit }: { onSubmit: (profile: object) => Promise<void> }): VNode {
  const { values, bind } = useFields({ name: '', email: '' });
  const submit = (): Promise<void> => onSubmit({ ...values, languageCode: document.documentElement.lang });
  return (
    <Form onSubmit={submit} buttons={<Submit>{c.access.makeAccount}</Submit>}>
      <p>{c.access.firstAdminHelp}</p>
      <TextField label={c.access.yourName} autocomplete="name" required {...bind('name')} />
      <TextField label={t.email} type="email" autocomplete="email" required {...bind('email')} />
    </Form>
  );
}

/** A link is used up only by a press, so that a mail scanner which opens it does not spend it. */
export function SignIn({ tools, onSignedIn }: Entry & { tools: ComponentChildren }): VNode {
  const [link, setLink] = useState(() => LINK.exec(location.hash));
  const [isSpent, setSpent] = useState(false);
  const isFirst = link?.[1] === 'first-admin';
  const spend = async (profile?: object): Promise<void> => {
    const path = isFirst ? 'operators/sign-in/first-admin' : 'operators/sign-in';
    const opened = await openSession(path, { ...profile, token: link?.[2] }).catch((error: unknown) => {
      if (!isRefusal(error, 401)) throw error;
    });
    history.replaceState(null, '', location.pathname);
    // People open the same mail again to get back in.
    const session = opened ?? (await storedSession());
    if (opened && isFirst) go('setup');
    if (session) return onSignedIn(session);
    setLink(null);
    setSpent(true);
  };
  return (
    <Gate title={isFirst ? c.access.welcome : c.signIn.title} tools={tools}>
      {isSpent && (
        <p class="notice warn" role="alert">
          {t.linkSpent}
        </p>
      )}
      {!link && <Ways onSignedIn={onSignedIn} />}
      {link && isFirst && <FirstAdminForm onSubmit={spend} />}
      {link && !isFirst && (
        <Form onSubmit={() => spend()} buttons={<Submit>{t.signIn}</Submit>}>
          <p>{c.access.linkHelp}</p>
        </Form>
      )}
    </Gate>
  );
}
