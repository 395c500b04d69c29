import type { VNode } from 'preact';
import type { Consumer, Subscription } from '../api/shapes.js';
import { useConsole } from '../console/context.js';
import { DeliveryList } from '../deliveries/deliveries.js';
import { AddressState, channelName, shortAddress } from '../kit/address.js';
import { Actions, Button } from '../kit/buttons.js';
import { Dialog, openDialog } from '../kit/dialog.js';
import { saveAs } from '../kit/download.js';
import { Checkbox, SecretField } from '../kit/fields.js';
import { Card, dateOf, type Fact, Facts, Hint, Title } from '../kit/layout.js';
import { Loaded, useLoad } from '../kit/load.js';
import { countryName, useCountries } from '../kit/locale-fields.js';
import { toast } from '../kit/notices.js';
import { go, hrefOf } from '../kit/route.js';
import type { Owner } from '../subscriptions/owner.js';
import { SubscriptionForm } from '../subscriptions/subscription-form.js';
import { SubscriptionItem, untakenTopics } from '../subscriptions/subscription-item.js';
import { c } from '../words/console.js';
import { filled, formatMoment, languageName, t } from '../words/language.js';
import { GroupLinks } from './people-list.js';
import { PersonForm } from './person-form.js';

function DetailsCard({ person }: { person: Consumer }): VNode {
  const country = useCountries().value?.[person.countryCode];
  const { username, addresses, groups = [] } = person;
  const facts: Fact[] = [
    ...addresses.map((address): Fact => [
      channelName(address.type),
      <>
        {shortAddress(address)} <AddressState address={address} />
        {address.disabledReason && (
          <p class="reason" lang="en">
            {address.disabledReason}
          </p>
        )}
      </>,
    ]),
    [c.groups.title, groups.length > 0 && <GroupLinks groups={groups} />],
    [t.language, languageName(person.languageCode)],
    [t.timeZone, person.timeZone.replaceAll('_', ' ')],
    [t.country, country && countryName(country)],
    [c.people.username, person.name && !addresses.some(({ value }) => value === username) && username],
  ];
  return (
    <Card title={c.people.details}>
      <Facts facts={facts} />
    </Card>
  );
}

function AccountCard({ person: { id, username, name = username } }: { person: Consumer }): VNode {
  const { api } = useConsole();
  const showSignInLink = async (): Promise<void> => {
    const { url, expiresAt } = await api.json<{ url: string; expiresAt: string }>(
      'POST',
      `sign-in/links/${id}`,
    );
    openDialog(
      <Dialog title={c.people.signInLink}>
        <p>{filled(c.people.signInLinkHelp, { name, time: formatMoment(dateOf(expiresAt)) })}</p>
        <SecretField label={c.people.link} value={url} />
      </Dialog>,
    );
  };
  const download = async (): Promise<void> =>
    saveAs('tocsin-data.json', await api.request('GET', `consumers/${id}/export`));
  const erase = async (): Promise<void> => {
    await api.request('DELETE', `consumers/${id}`);
    toast(c.people.erased);
    go('people');
  };
  const askToErase = (): void =>
    openDialog(
      <Dialog
        title={filled(c.people.eraseQuestion, { name })}
        confirm={c.people.erase}
        onConfirm={erase}
        isGrave
      >
        <p>{c.people.eraseHelp}</p>
        <Checkbox label={t.understood} required />
      </Dialog>,
    );
  return (
    <Card title={t.account}>
      <Actions>
        <Button class="small" onPress={showSignInLink}>
          {c.people.makeSignInLink}
        </Button>
        <Button class="small" onPress={download}>
          {c.people.download}
        </Button>
        <Button class="small grave" onPress={askToErase}>
          {c.people.erase}
        </Button>
      </Actions>
    </Card>
  );
}

interface PersonProps {
  person: Consumer;
  subscriptions: Subscription[];
  /** `edit`, `new` for a subscription, or a subscription's id. */
  part?: string;
  reload: () => Promise<void>;
}

function Person({ person, subscriptions, part, reload }: PersonProps): VNode {
  const { api, capabilities, may } = useConsole();
  const owner: Owner = {
    api,
    capabilities,
    consumer: person,
    home: ['people', person.id],
    words: c.people.subscription,
  };
  const [mayChange, untaken] = [may('admin'), untakenTopics(capabilities, subscriptions)];
  const stored = subscriptions.find(({ id }) => id === part);
  if (mayChange && part === 'edit') return <PersonForm person={person} locale={person} />;
  if (mayChange && (stored || (part === 'new' && untaken.length > 0)))
    return <SubscriptionForm owner={owner} stored={stored} offered={untaken} />;
  const items = subscriptions.map((one) => (
    <SubscriptionItem
      key={one.id}
      owner={owner}
      subscription={one}
      onChange={mayChange ? reload : undefined}
    />
  ));
  const subscribe = mayChange && untaken.length > 0 && (
    <a class="button small" href={hrefOf(...owner.home, 'new')}>
      {t.newSubscription}
    </a>
  );
  return (
    <>
      <Title text={person.name ?? person.username}>
        {mayChange && (
          <a class="button primary" href={hrefOf(...owner.home, 'edit')}>
            {c.people.change}
          </a>
        )}
      </Title>
      <div class="columns">
        <div class="stack">
          <DetailsCard person={person} />
          {mayChange && <AccountCard person={person} />}
        </div>
        <Card title={t.subscriptions} tools={subscribe}>
          {items.length > 0 ? <ul class="stack">{items}</ul> : <Hint>{c.people.noSubscriptions}</Hint>}
        </Card>
      </div>
      <Card title={c.deliveries.title}>
        <DeliveryList consumerId={person.id} first="all" />
      </Card>
    </>
  );
}

export function PersonPage({ id, part }: { id: string; part?: string }): VNode {
  const { api } = useConsole();
  const path = `consumers/${encodeURIComponent(id)}`;
  const load = useLoad(() =>
    Promise.all([api.get<Consumer>(path), api.all<Subscription>(`${path}/subscriptions`)]),
  );
  return (
    <Loaded from={load}>
      {([person, subscriptions]) => <Person {...{ person, subscriptions, part }} reload={load.reload} />}
    </Loaded>
  );
}
