import type { VNode } from 'preact';
import type { Consumer } from '../api/shapes.js';
import { Actions, Button, Submit } from '../kit/buttons.js';
import { Dialog, openDialog } from '../kit/dialog.js';
import { saveAs } from '../kit/download.js';
import { Checkbox } from '../kit/fields.js';
import { Form, useFields } from '../kit/form.js';
import { Card, Hint, Time, Title } from '../kit/layout.js';
import { Loaded, useLoad } from '../kit/load.js';
import { LanguageField, TimeZoneField } from '../kit/locale-fields.js';
import { zoneRemark } from '../subscriptions/timing.js';
import { language, t, wordFor } from '../words/language.js';
import { leave, type Me, sayFarewell, useMe } from './session.js';

interface Token {
  id: string;
  name?: string;
  createdAt: string;
}

export async function signOut({ api, path, session }: Me): Promise<void> {
  // On a shared computer, leaving matters more than whether the server heard of it.
  await api.request('DELETE', `${path}/tokens/${session.id}`).finally(() => leave(session));
}

function PreferencesCard(): VNode {
  const { api, path, consumer } = useMe();
  const { values, bind } = useFields({ languageCode: language, timeZone: consumer.timeZone });
  const save = async (): Promise<void> => {
    const { username, category, countryCode, addresses } = await api.get<Consumer>(path);
    await api.request('PUT', path, {
      username,
      category,
      countryCode,
      ...values,
      addresses: addresses.map(({ type, value }) => ({ type, value })),
    });
    location.reload();
  };
  return (
    <Card title={consumer.name ?? consumer.username}>
      <Form onSubmit={save} buttons={<Submit>{t.save}</Submit>}>
        <Hint>{t.preferencesHelp}</Hint>
        <div class="grid">
          <LanguageField {...bind('languageCode')} />
          <TimeZoneField {...bind('timeZone')} hint={zoneRemark(consumer.timeZone)} />
        </div>
      </Form>
    </Card>
  );
}

function AccessCard(): VNode {
  const { api, path, session } = useMe();
  const tokens = useLoad(() => api.all<Token>(`${path}/tokens`));
  const item = ({ id, name = '–', createdAt }: Token): VNode => {
    const label = id === session.id ? t.thisDevice : wordFor(t.tokenNames, name);
    const revoke = (): Promise<void> => api.request('DELETE', `${path}/tokens/${id}`).then(tokens.reload);
    return (
      <li key={id} class="line">
        <div>
          <strong>{label}</strong>
          <div class="meta">
            <Time at={createdAt} />
          </div>
        </div>
        {id !== session.id && (
          <Button class="small quiet" about={label} onPress={revoke}>
            {t.revoke}
          </Button>
        )}
      </li>
    );
  };
  const revokeAll = (): Promise<void> => api.request('DELETE', `${path}/tokens`).then(() => leave(session));
  const ask = (): void =>
    openDialog(
      <Dialog title={t.signOutEverywhere} confirm={t.signOut} onConfirm={revokeAll}>
        <p>{t.signOutEverywhereHelp}</p>
      </Dialog>,
    );
  return (
    <Card title={t.access}>
      <Loaded from={tokens}>{(all) => <ul class="lines">{all.toReversed().map(item)}</ul>}</Loaded>
      <Actions>
        <Button onPress={ask}>{t.signOutEverywhere}</Button>
      </Actions>
    </Card>
  );
}

function DataCard(): VNode {
  const { api, path, session } = useMe();
  const download = async (): Promise<void> =>
    saveAs('tocsin-data.json', await api.request('GET', `${path}/export`));
  const erase = async (): Promise<void> => {
    await api.request('DELETE', path);
    sayFarewell(t.erased);
    leave(session);
  };
  const ask = (): void =>
    openDialog(
      <Dialog title={t.erase} confirm={t.erase} onConfirm={erase} isGrave>
        <p>{t.eraseHelp}</p>
        <Checkbox label={t.understood} required />
      </Dialog>,
    );
  return (
    <Card title={t.yourData}>
      <Hint>{t.dataHelp}</Hint>
      <Actions>
        <Button onPress={download}>{t.export}</Button>
        <Button class="grave" onPress={ask}>
          {t.erase}
        </Button>
      </Actions>
    </Card>
  );
}

export function Account(): VNode {
  return (
    <>
      <Title text={t.account} />
      <PreferencesCard />
      <AccessCard />
      <DataCard />
    </>
  );
}
