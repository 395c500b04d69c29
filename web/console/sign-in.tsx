// All that the console knows of how an operator signs in.
import type { ComponentChildren, VNode } from 'preact';
import { useState } from 'preact/hooks';
import { Api, isRefusal } from '../api/client.js';
import { Submit } from '../kit/buttons.js';
import { Mistake } from '../kit/errors.js';
import { TextField } from '../kit/fields.js';
import { Form } from '../kit/form.js';
import { Gate } from '../kit/shell.js';
import { c } from '../words/console.js';
import { t } from '../words/language.js';
import type { Session } from './context.js';

/** The admin's token opens everything, so it is kept only as long as the tab. */
const KEY = 'tocsin.admin';

function signOut(): void {
  sessionStorage.removeItem(KEY);
  location.reload();
}

function sessionOf(token: string): Session {
  return { api: new Api(token, signOut), operator: { role: 'admin' }, signOut };
}

/** The session that this browser already has. */
export function resumeSession(): Promise<Session | undefined> {
  const token = sessionStorage.getItem(KEY);
  return Promise.resolve(token ? sessionOf(token) : undefined);
}

interface SignInProps {
  tools: ComponentChildren;
  onSignedIn: (session: Session) => Promise<void>;
}

export function SignIn({ tools, onSignedIn }: SignInProps): VNode {
  const [typed, setTyped] = useState('');
  const signIn = async (): Promise<void> => {
    const token = typed.trim();
    await new Api(token).get('admin/tokens?limit=1').catch((error: unknown) => {
      throw isRefusal(error, 401) || isRefusal(error, 403)
        ? new Mistake(c.signIn.wrongToken, 'token')
        : error;
    });
    sessionStorage.setItem(KEY, token);
    await onSignedIn(sessionOf(token));
  };
  return (
    <Gate title={c.signIn.title} tools={tools}>
      <Form onSubmit={signIn} buttons={<Submit>{t.signIn}</Submit>}>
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
    </Gate>
  );
}
