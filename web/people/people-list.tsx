import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { withQuery } from '../api/client.js';
import type { Consumer } from '../api/shapes.js';
import { useConsole } from '../console/context.js';
import { AddressState, shortAddress } from '../kit/address.js';
import { Actions, Button, Submit } from '../kit/buttons.js';
import { saveAs } from '../kit/download.js';
import { TextField } from '../kit/fields.js';
import { Form } from '../kit/form.js';
import { Card, type Column, Hint, Table } from '../kit/layout.js';
import { Paged, usePages } from '../kit/load.js';
import { hrefOf } from '../kit/route.js';
import { c } from '../words/console.js';
import { t } from '../words/language.js';

const PAGE_SIZE = 25;

export function GroupLinks({ groups }: { groups: string[] }): VNode {
  return (
    <span>
      {groups.map((name, index) => (
        <>
          {index > 0 && ', '}
          <a href={hrefOf('groups', name)}>{name}</a>
        </>
      ))}
    </span>
  );
}

function Addresses({ person }: { person: Consumer }): VNode {
  return (
    <div>
      {person.addresses.map((address) => (
        <p>
          {shortAddress(address)} <AddressState address={address} />
        </p>
      ))}
    </div>
  );
}

/** Everyone, or a group's members. It asks for no total, which would have to count them all. */
export function PeopleList({ group }: { group?: string }): VNode {
  const { api, may } = useConsole();
  const [typed, setTyped] = useState('');
  const [q, setQ] = useState<string>();
  const people = usePages(
    (cursor) => api.page<Consumer>('admin/consumers', { q, group, cursor, limit: PAGE_SIZE }),
    [q],
  );
  const type = (text: string): void => {
    setTyped(text);
    if (!text) setQ(undefined);
  };
  const download = async (format: string): Promise<void> =>
    saveAs(
      `people.${format}`,
      await api.request('GET', withQuery('admin/consumers/export', { format, q, group })),
    );
  const columns: Column<Consumer>[] = [
    [
      c.people.name,
      ({ id, name, username }) => (
        <a class="name" href={hrefOf('people', id)}>
          {name ?? username}
        </a>
      ),
    ],
    [t.addresses, (person) => <Addresses person={person} />],
    [c.groups.title, ({ groups = [] }) => groups.length > 0 && <GroupLinks groups={groups} />],
  ];
  return (
    <>
      <Card>
        <Form onSubmit={() => setQ(typed.trim() || undefined)}>
          <div class="row">
            <TextField
              label={c.people.search}
              type="search"
              value={typed}
              onChange={type}
              maxLength={255}
              autocapitalize="off"
              spellcheck={false}
            />
            <Submit class="">{c.people.find}</Submit>
          </div>
        </Form>
        <Paged from={people} whenEmpty={<Hint>{q ? c.people.notFound : c.people.none}</Hint>}>
          {(rows) => <Table rows={rows} keyOf={({ id }) => id} columns={columns} />}
        </Paged>
      </Card>
      {may('admin') && people.value?.items.at(0) && (
        <Actions>
          <Button class="small" onPress={() => download('xlsx')}>
            {c.people.downloadExcel}
          </Button>
          <Button class="small" onPress={() => download('csv')}>
            {t.downloadCsv}
          </Button>
        </Actions>
      )}
    </>
  );
}
