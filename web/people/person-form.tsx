import type { VNode } from 'preact';
import { isRefusal } from '../api/client.js';
import type { Address, AddressType, Consumer } from '../api/shapes.js';
import { useConsole } from '../console/context.js';
import { channelName, shortAddress, TYPED_ADDRESSES } from '../kit/address.js';
import { Actions, Button, RemoveButton, Submit } from '../kit/buttons.js';
import { Mistake } from '../kit/errors.js';
import { Checkbox, TextField } from '../kit/fields.js';
import { Form, useFields } from '../kit/form.js';
import { Card, Hint, Title } from '../kit/layout.js';
import { Loaded, useLoad } from '../kit/load.js';
import { CountryField, LanguageField, TimeZoneField } from '../kit/locale-fields.js';
import { toast } from '../kit/notices.js';
import { go, hrefOf } from '../kit/route.js';
import { c } from '../words/console.js';
import { filled, languageOf, t } from '../words/language.js';
import { type Locale, proposedLocale } from './directory.js';
import { GroupField } from './group-field.js';

/** Each has a field, even while the person has no such address. */
const USUAL: AddressType[] = ['EMAIL', 'SMS'];
const ADDABLE: AddressType[] = [...USUAL, 'FAX'];

interface AddressRow extends Pick<Address, 'type' | 'value' | 'enabled'> {
  /** What is stored, if nothing is sent to it. */
  offValue?: string;
}

/** An address that is sent without `enabled` keeps its state. */
function rowsOf(addresses: Address[]): AddressRow[] {
  const lacking = USUAL.filter((usual) => !addresses.some(({ type }) => type === usual));
  return [
    ...addresses.map(({ type, value, enabled }) => ({
      type,
      value,
      offValue: enabled === false ? value : undefined,
    })),
    ...lacking.map((type) => ({ type, value: '' })),
  ];
}

function isFilled({ value }: AddressRow): boolean {
  return value.trim() !== '';
}

function AddressFields({
  value: rows,
  onChange,
}: {
  value: AddressRow[];
  onChange: (rows: AddressRow[]) => void;
}): VNode {
  const fields = rows.map((row, index) => {
    const change = (changes: Partial<AddressRow>): void => onChange(rows.with(index, { ...row, ...changes }));
    const place = rows.slice(0, index).filter(({ type }) => type === row.type).length;
    const label = place > 0 ? `${channelName(row.type)} ${place + 1}` : channelName(row.type);
    const path = isFilled(row) ? `addresses[${rows.slice(0, index).filter(isFilled).length}]` : undefined;
    if (!ADDABLE.includes(row.type)) {
      return (
        <div class="title">
          <span>{`${label}: ${shortAddress(row)}`}</span>
          <RemoveButton label={`${t.remove}: ${label}`} onPress={() => onChange(rows.toSpliced(index, 1))} />
        </div>
      );
    }
    return (
      <div>
        <TextField
          label={label}
          path={path}
          type={TYPED_ADDRESSES[row.type]?.type}
          autocomplete="off"
          value={row.value}
          onChange={(value) => change({ value })}
        />
        {row.value === row.offValue && (
          <Checkbox
            label={c.people.switchOn}
            value={row.enabled ?? false}
            onChange={(isOn) => change({ enabled: isOn || undefined })}
          />
        )}
      </div>
    );
  });
  return (
    <>
      <Hint>{c.people.addressesHelp}</Hint>
      {fields}
      <Actions>
        {ADDABLE.map((type) => (
          <Button
            key={type}
            class="small"
            onPress={() => onChange([...rows, { type, value: '' }])}
          >{`+ ${channelName(type)}`}</Button>
        ))}
      </Actions>
    </>
  );
}

/** There is always one empty field more. */
function GroupFields({
  value: groups,
  onChange,
}: {
  value: string[];
  onChange: (groups: string[]) => void;
}): VNode {
  const shown = groups.at(-1) === '' ? groups : [...groups, ''];
  return (
    <>
      <Hint>{c.people.groupsHelp}</Hint>
      {shown.map((name, index) => (
        <GroupField
          key={index}
          isBare
          label={filled(c.people.groupNumber, { number: index + 1 })}
          value={name}
          onChange={(typed) => onChange(shown.with(index, typed))}
        />
      ))}
    </>
  );
}

/** Changes `person`, or else adds one. */
export function PersonForm({ person, locale }: { person?: Consumer; locale: Locale }): VNode {
  const { api } = useConsole();
  const { values, bind } = useFields({
    name: person?.name ?? '',
    groups: person?.groups ?? [],
    addresses: rowsOf(person?.addresses ?? []),
    countryCode: locale.countryCode,
    languageCode: languageOf(locale.languageCode),
    timeZone: locale.timeZone,
  });
  const save = async (): Promise<void> => {
    const addresses = values.addresses
      .filter(isFilled)
      .map(({ type, value, enabled }) => ({ type, value: value.trim(), enabled }));
    const hasEmail = (list: Address[]): boolean => list.some(({ type }) => type === 'EMAIL');
    if (addresses.length === 0) throw new Mistake(c.people.needsAddress);
    if (person && hasEmail(person.addresses) && !hasEmail(addresses)) throw new Mistake(c.people.needsEmail);
    const body = { ...values, addresses, groups: values.groups.map((name) => name.trim()).filter(Boolean) };
    const saving = person
      ? api.json<Consumer>('PUT', `consumers/${person.id}`, {
          ...body,
          username: person.username,
          category: person.category,
        })
      : api.json<Consumer>('POST', 'admin/people', body);
    const { id } = await saving.catch((error: unknown) => {
      throw !person && isRefusal(error, 409) ? new Mistake(c.people.exists, 'addresses[0]') : error;
    });
    toast(t.saved);
    go('people', id);
  };
  const back = person ? hrefOf('people', person.id) : hrefOf('people');
  return (
    <>
      <Title
        text={person ? filled(c.people.changing, { name: person.name ?? person.username }) : c.people.add}
      />
      <Form
        onSubmit={save}
        buttons={
          <>
            <Submit>{t.save}</Submit>
            <a class="button" href={back}>
              {t.back}
            </a>
          </>
        }
      >
        <div class="columns">
          <div class="stack">
            <Card>
              <TextField label={c.people.name} maxLength={255} autocomplete="off" {...bind('name')} />
            </Card>
            <Card title={t.addresses}>
              <AddressFields {...bind('addresses')} />
            </Card>
          </div>
          <div class="stack">
            <Card>
              <CountryField required hint={c.people.countryHelp} {...bind('countryCode')} />
              <div class="grid">
                <LanguageField {...bind('languageCode')} />
                <TimeZoneField {...bind('timeZone')} />
              </div>
            </Card>
            <Card title={c.groups.title}>
              <GroupFields {...bind('groups')} />
            </Card>
          </div>
        </div>
      </Form>
    </>
  );
}

export function NewPerson(): VNode {
  const { api } = useConsole();
  return (
    <Loaded from={useLoad(() => proposedLocale(api))}>{(locale) => <PersonForm locale={locale} />}</Loaded>
  );
}
