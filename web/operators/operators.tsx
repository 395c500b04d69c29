import type { VNode } from 'preact';
import type { Topic } from '../api/shapes.js';
import { useConsole } from '../console/context.js';
import { Actions, Button } from '../kit/buttons.js';
import { topicTitle } from '../kit/descriptors.js';
import { Dialog, openDialog } from '../kit/dialog.js';
import { SecretField } from '../kit/fields.js';
import { Card, Empty, Facts, Hint, Table, Time, Title } from '../kit/layout.js';
import { Loaded, useLoad } from '../kit/load.js';
import { Notice, toast } from '../kit/notices.js';
import { go, hrefOf } from '../kit/route.js';
import type { ViewProps } from '../kit/shell.js';
import { c } from '../words/console.js';
import { filled, t } from '../words/language.js';
import { type Colleague, explained, OperatorForm, type Profile } from './operator-form.js';
import { Sessions } from './sessions.js';

/** Such as "Sender (Frost, Hail)". */
export function accessOf({ role, topics }: Pick<Profile, 'role' | 'topics'>, known: Topic[]): string {
  if (role !== 'sender') return c.operators.roles[role];
  const titles = topics.includes('*')
    ? [c.operators.allTopics]
    : topics.map((name) => topicTitle(known, name));
  return `${c.operators.roles.sender} (${titles.join(', ') || c.operators.noTopic})`;
}

function Invitation(): VNode {
  const { api } = useConsole();
  const ways = useLoad(() => api.get<{ mail: boolean }>('operators/sign-in'));
  const invite = async (profile: Profile, canMail: boolean): Promise<void> => {
    const { id } = await api.json<Colleague>('POST', 'admin/operators', { ...profile, invite: canMail });
    if (canMail) toast(filled(c.operators.invited, { email: profile.email }));
    go('operators', id);
  };
  return (
    <>
      <Title text={c.operators.invite} />
      <Card>
        <Loaded from={ways}>
          {({ mail }) => (
            <>
              {!mail && <Notice tone="warn">{c.operators.noMail}</Notice>}
              <OperatorForm
                submit={mail ? c.operators.sendInvitation : c.operators.save}
                onSubmit={(profile) => invite(profile, mail)}
              />
            </>
          )}
        </Loaded>
      </Card>
    </>
  );
}

function Management({ colleague, onChange }: { colleague: Colleague; onChange: () => Promise<void> }): VNode {
  const { api, operator } = useConsole();
  const { id, name } = colleague;
  const path = `admin/operators/${id}`;
  const save = async (profile: Profile): Promise<void> => {
    await api.request('PUT', path, profile);
    // The navigation and every screen follow one's own role.
    if (id === operator.id && profile.role !== operator.role) location.reload();
    toast(c.operators.saved);
    await onChange();
  };
  const showLink = async (): Promise<void> => {
    const { url } = await api.json<{ url: string }>('POST', `${path}/links`);
    openDialog(
      <Dialog title={c.operators.link}>
        <SecretField label={filled(c.operators.linkFor, { name })} value={url} />
        <Hint>{c.operators.linkHelp}</Hint>
      </Dialog>,
    );
  };
  const remove = (): Promise<void> => api.request('DELETE', path).then(() => go('operators'), explained);
  const askToRemove = (): void =>
    openDialog(
      <Dialog
        title={filled(c.operators.removeQuestion, { name })}
        confirm={c.operators.remove}
        onConfirm={remove}
        isGrave
      >
        <p>{c.operators.removeHelp}</p>
      </Dialog>,
    );
  return (
    <>
      <Actions>
        <Button onPress={showLink}>{c.operators.makeLink}</Button>
        <Button class="grave" onPress={askToRemove}>
          {c.operators.remove}
        </Button>
      </Actions>
      <Card>
        <OperatorForm given={colleague} submit={c.operators.save} onSubmit={save} />
      </Card>
    </>
  );
}

function OperatorPage({ id }: { id: string }): VNode {
  const { api, capabilities, may, operator } = useConsole();
  const load = useLoad(() => api.get<Colleague>(`admin/operators/${encodeURIComponent(id)}`));
  return (
    <>
      <Title text={load.value?.name ?? c.operators.title}>
        <a href={hrefOf('audit', id)}>{c.operators.activity}</a>
      </Title>
      <Loaded from={load}>
        {(colleague) => (
          <>
            {may('admin') ? (
              <Management colleague={colleague} onChange={load.reload} />
            ) : (
              <Card>
                <Facts
                  facts={[
                    [t.email, colleague.email],
                    [c.operators.role, accessOf(colleague, capabilities.topicDescriptors)],
                  ]}
                />
              </Card>
            )}
            {(may('admin') || id === operator.id) && <Sessions operatorId={id} />}
          </>
        )}
      </Loaded>
    </>
  );
}

function OperatorList(): VNode {
  const { api, capabilities, may, operator } = useConsole();
  const colleagues = useLoad(() => api.all<Colleague>('admin/operators'));
  const nameOf = ({ id, name }: Colleague): VNode => (
    <a href={hrefOf('operators', id)}>{id === operator.id ? filled(c.operators.you, { name }) : name}</a>
  );
  return (
    <>
      <Title text={c.operators.title}>
        {may('admin') && (
          <Button class="primary" onPress={() => go('operators', 'new')}>
            {c.operators.invite}
          </Button>
        )}
      </Title>
      <Loaded from={colleagues}>
        {(all) =>
          all.length === 0 ? (
            <Empty>{c.operators.none}</Empty>
          ) : (
            <Card>
              <Table
                rows={all}
                keyOf={({ id }) => id}
                columns={[
                  [c.operators.name, nameOf],
                  [t.email, ({ email }) => email],
                  [c.operators.role, (one) => accessOf(one, capabilities.topicDescriptors)],
                  [
                    c.operators.lastSignIn,
                    ({ signedInAt }) => (signedInAt ? <Time at={signedInAt} /> : c.operators.never),
                  ],
                ]}
              />
            </Card>
          )
        }
      </Loaded>
    </>
  );
}

export function Operators({ path: [id] }: ViewProps): VNode {
  const { may } = useConsole();
  if (id === 'new') return may('admin') ? <Invitation /> : <OperatorList />;
  return id ? <OperatorPage id={id} /> : <OperatorList />;
}
