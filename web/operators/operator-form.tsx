import type { VNode } from 'preact';
import { type Role, useConsole } from '../console/context.js';
import { isRefusal } from '../api/client.js';
import { Submit } from '../kit/buttons.js';
import { topicOptions } from '../kit/descriptors.js';
import { Mistake } from '../kit/errors.js';
import { Checkbox, Checkboxes, Radios, Select, TextField } from '../kit/fields.js';
import { Form, useFields } from '../kit/form.js';
import { c } from '../words/console.js';
import { LANGUAGE_OPTIONS, t } from '../words/language.js';

const ROLES: Role[] = ['viewer', 'sender', 'admin'];

export interface Profile {
  name: string;
  email: string;
  role: Role;
  topics: string[];
  languageCode: string;
}

export interface Colleague extends Profile {
  id: string;
  signedInAt?: string;
}

/** Words the refusals that an admin can meet. */
export function explained(error: unknown): never {
  if (!isRefusal(error, 409)) throw error;
  throw (error as { code?: string }).code === 'duplicate'
    ? new Mistake(c.operators.duplicate, 'email')
    : new Mistake(c.operators.lastAdmin);
}

interface OperatorFormProps {
  given?: Profile;
  submit: string;
  onSubmit: (profile: Profile) => Promise<void>;
}

export function OperatorForm({ given, submit, onSubmit }: OperatorFormProps): VNode {
  const { capabilities } = useConsole();
  const { values, bind } = useFields({
    name: given?.name ?? '',
    email: given?.email ?? '',
    role: given?.role ?? 'sender',
    languageCode: given?.languageCode ?? document.documentElement.lang,
    onAll: given?.topics.includes('*') ?? false,
    topics: given?.topics.filter((name) => name !== '*') ?? [],
  });
  const save = (): Promise<void> => {
    const { onAll, topics, ...rest } = values;
    const chosen = onAll ? ['*'] : topics;
    if (rest.role === 'sender' && chosen.length === 0) throw new Mistake(c.operators.needsTopic);
    return onSubmit({ ...rest, topics: rest.role === 'sender' ? chosen : [] }).catch(explained);
  };
  const roles = ROLES.map(
    (role) => [role, `${c.operators.roles[role]}: ${c.operators.roleHelp[role]}`] as const,
  );
  return (
    <Form onSubmit={save} buttons={<Submit>{submit}</Submit>}>
      <div class="grid">
        <TextField label={c.operators.name} autocomplete="off" required {...bind('name')} />
        <TextField label={t.email} type="email" autocomplete="off" required {...bind('email')} />
        <Select label={c.operators.mailLanguage} options={LANGUAGE_OPTIONS} {...bind('languageCode')} />
      </div>
      <Radios label={c.operators.role} options={roles} {...bind('role')} />
      {values.role === 'sender' && (
        <>
          <Checkbox label={c.operators.onAll} {...bind('onAll')} />
          {!values.onAll && (
            <Checkboxes
              label={c.operators.topics}
              options={topicOptions(capabilities.topicDescriptors)}
              {...bind('topics')}
            />
          )}
        </>
      )}
    </Form>
  );
}
