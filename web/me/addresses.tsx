import type { VNode } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import { ApiError, isRefusal } from '../api/client.js';
import type { Address, AddressType } from '../api/shapes.js';
import { countriesOf } from '../front/contact.js';
import { AddressState, channelName, shortAddress, TYPED_ADDRESSES } from '../kit/address.js';
import { Actions, Button, Submit } from '../kit/buttons.js';
import { Dialog, openDialog } from '../kit/dialog.js';
import { Mistake } from '../kit/errors.js';
import { SecretField, Select, TextField } from '../kit/fields.js';
import { Form } from '../kit/form.js';
import { Card, Hint, Title } from '../kit/layout.js';
import { Loaded, useLoad } from '../kit/load.js';
import { toast } from '../kit/notices.js';
import { filled, t } from '../words/language.js';
import { AddressBook, isSame } from './address-book.js';
import { PushCard } from './push.js';
import { type Me, useMe } from './session.js';

interface AddressProps {
  book: AddressBook;
  address: Address;
}

function CodeDialog({ book, address }: AddressProps): VNode {
  const [code, setCode] = useState('');
  const [isSent, setSent] = useState(false);
  const confirm = async (): Promise<void> => {
    await book.confirm(address, code.trim()).catch((error: unknown) => {
      throw isRefusal(error, 400) || isRefusal(error, 429) ? new Mistake(t.badCode, 'code') : error;
    });
    toast(t.saved);
  };
  return (
    <Dialog title={address.value} confirm={t.confirm} onConfirm={confirm}>
      {address.secret && <SecretField label={t.webhookSecret} value={address.secret} />}
      <TextField
        label={t.confirmationCode}
        path="code"
        value={code}
        onChange={setCode}
        required
        autocomplete="one-time-code"
      />
      <Actions>
        <Button class="small" onPress={() => book.sendCode(address).then(() => setSent(true))}>
          {t.newCode}
        </Button>
        <span class="hint" role="status">
          {isSent && t.codeSent}
        </span>
      </Actions>
    </Dialog>
  );
}

function askToRemove({ book, address }: AddressProps): void {
  const mailboxes = book.addresses.filter(({ type, enabled }) => type === 'EMAIL' && enabled !== false);
  if (mailboxes.length === 1 && isSame(mailboxes[0], address)) throw new Mistake(t.lastEmail);
  const others = book.addresses.filter((one) => !isSame(one, address) && one.enabled !== false);
  if (address.enabled !== false && !others.some(({ type }) => type === 'EMAIL' || type === 'SMS'))
    throw new Mistake(t.mistakes.lastAddress);
  openDialog(
    <Dialog
      title={t.removeAddress}
      confirm={t.remove}
      onConfirm={() => book.remove((one) => isSame(one, address))}
      isGrave
    >
      <strong>{shortAddress(address)}</strong>
      <p>{t.removeAddressHelp}</p>
    </Dialog>,
  );
}

function AddressItem(props: AddressProps): VNode {
  const { book, address } = props;
  const { type, enabled, confirmed, disabledReason } = address;
  const name = shortAddress(address);
  return (
    <li class="line">
      <div>
        <div class="meta">
          {channelName(type)}
          <AddressState address={address} />
        </div>
        <strong>{name}</strong>
        {disabledReason && <Hint>{t.mistakes.undelivered}</Hint>}
      </div>
      <Actions>
        {confirmed === false ? (
          <Button class="small primary" about={name} onPress={() => openDialog(<CodeDialog {...props} />)}>
            {t.confirm}
          </Button>
        ) : (
          enabled === false && (
            <Button class="small" about={name} onPress={() => book.enable(address)}>
              {t.switchOn}
            </Button>
          )
        )}
        <Button class="small quiet" about={name} onPress={() => askToRemove(props)}>
          {t.remove}
        </Button>
      </Actions>
    </li>
  );
}

function mistakeIn(error: unknown, type: AddressType, { signedUp, offer }: Me): unknown {
  const fault = error instanceof ApiError && error.errors.at(0);
  if (!fault) return error;
  if (type === 'SMS' && signedUp)
    return new Mistake(filled(t.front.badMobile, { countries: countriesOf(offer) }), 'value');
  if (!fault.path.endsWith('value')) return new Mistake(t.mistakes.addresses);
  const words: Partial<Record<AddressType, string>> = { EMAIL: t.front.badEmail, WEBHOOK: t.mistakes.url };
  return new Mistake(words[type] ?? t.mistakes.phone, 'value');
}

function AddCard({ book }: { book: AddressBook }): VNode | null {
  const me = useMe();
  const mayAdd = (type: AddressType): boolean =>
    !me.signedUp || type === 'EMAIL' || (type === 'SMS' && me.offer.smsCountries.length > 0);
  const offered = me.capabilities.channelTypeDescriptors.filter(
    ({ type, hasProvider }) => hasProvider && mayAdd(type),
  );
  const types = (Object.keys(TYPED_ADDRESSES) as AddressType[]).filter((one) =>
    offered.some(({ type }) => type === one),
  );
  const [type, setType] = useState(types[0]);
  const [value, setValue] = useState('');
  if (types.length === 0) return null;
  const add = async (): Promise<void> => {
    const added = await book.add({ type, value: value.trim() }).catch((error: unknown) => {
      throw mistakeIn(error, type, me);
    });
    setValue('');
    if (added?.confirmed === false) openDialog(<CodeDialog book={book} address={added} />);
    else toast(t.saved);
  };
  return (
    <Card title={t.addAddress}>
      <Form onSubmit={add} buttons={<Submit>{t.add}</Submit>}>
        <div class="grid">
          <Select
            label={t.kind}
            options={types.map((one) => [one, channelName(one)])}
            value={type}
            onChange={setType}
          />
          <TextField
            label={t.address}
            path="value"
            value={value}
            onChange={setValue}
            required
            {...TYPED_ADDRESSES[type]}
          />
        </div>
      </Form>
    </Card>
  );
}

function FeedCard(): VNode {
  const { api, path } = useMe();
  const [link, setLink] = useState<string>();
  const shown = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => shown.current?.querySelector('input')?.focus(), [link]);
  const make = async (): Promise<void> =>
    setLink((await api.json<{ url: string }>('POST', `${path}/feed-link`)).url);
  return (
    <Card title={t.feed}>
      <Hint>{t.feedHelp}</Hint>
      <Actions>
        <Button onPress={make}>{t.makeFeedLink}</Button>
      </Actions>
      <div ref={shown}>{link && <SecretField label={t.feedLink} value={link} />}</div>
    </Card>
  );
}

function AddressCards({ book }: { book: AddressBook }): VNode {
  const items = book.addresses.map((address) => (
    <AddressItem key={address.type + address.value} book={book} address={address} />
  ));
  return (
    <>
      <Card>{items.length > 0 ? <ul class="lines">{items}</ul> : <p>{t.noAddresses}</p>}</Card>
      <AddCard book={book} />
      <PushCard book={book} />
      <FeedCard />
    </>
  );
}

export function Addresses(): VNode {
  const me = useMe();
  const load = useLoad(() => me.api.get<Address[]>(`${me.path}/addresses`));
  return (
    <>
      <Title text={t.addresses} />
      <Loaded from={load}>
        {(addresses) => <AddressCards book={new AddressBook(me, addresses, load.reload)} />}
      </Loaded>
    </>
  );
}
