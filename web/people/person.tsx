import type { VNode } from 'preact';
import type { Consumer } from '../api/shapes.js';
import { useConsole } from '../console/context.js';
import { DeliveryList } from '../deliveries/deliveries.js';
import { AddressState, channelName, shortAddress } from '../kit/address.js';
import { Button } from '../kit/buttons.js';
import { Dialog, openDialog } from '../kit/dialog.js';
import { SecretField } from '../kit/fields.js';
import { Card, dateOf, type Fact, Facts, Title } from '../kit/layout.js';
import { Loaded, useLoad } from '../kit/load.js';
import { c } from '../words/console.js';
import { filled, formatMoment, languageName, t } from '../words/language.js';

function PersonDetails({ person }: { person: Consumer }): VNode {
  const { api } = useConsole();
  const name = person.name ?? person.username;
  const showSignInLink = async (): Promise<void> => {
    const { url, expiresAt } = await api.json<{ url: string; expiresAt: string }>(
      'POST',
      `sign-in/links/${person.id}`,
    );
    openDialog(
      <Dialog title={c.people.signInLink}>
        <p>{filled(c.people.signInLinkHelp, { name, time: formatMoment(dateOf(expiresAt)) })}</p>
        <SecretField label={c.people.link} value={url} />
      </Dialog>,
    );
  };
  const facts: Fact[] = [
    ...person.addresses.map((address): Fact => [
      channelName(address.type),
      <>
        {shortAddress(address)} <AddressState address={address} />
      </>,
    ]),
    [c.groups.title, person.groups?.join(', ')],
    [t.language, languageName(person.languageCode)],
    [t.timeZone, person.timeZone],
  ];
  return (
    <>
      <Title text={name}>
        <Button onPress={showSignInLink}>{c.people.makeSignInLink}</Button>
      </Title>
      <Card title={c.people.details}>
        <Facts facts={facts} />
      </Card>
      <Card title={c.deliveries.title}>
        <DeliveryList consumerId={person.id} first="all" />
      </Card>
    </>
  );
}

export function PersonPage({ id }: { id: string }): VNode {
  const { api } = useConsole();
  return (
    <Loaded from={useLoad(() => api.get<Consumer>(`consumers/${id}`))}>
      {(person) => <PersonDetails person={person} />}
    </Loaded>
  );
}
