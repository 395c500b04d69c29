import type { VNode } from 'preact';
import { useConsole } from '../console/context.js';
import { type Option, optionsOf } from '../kit/buttons.js';
import { Select, TextField } from '../kit/fields.js';
import { useFields } from '../kit/form.js';
import { Empty, Time, Title } from '../kit/layout.js';
import { Paged, useLoad, usePages } from '../kit/load.js';
import type { ViewProps } from '../kit/shell.js';
import type { Colleague } from '../operators/operator-form.js';
import { c } from '../words/console.js';
import { type Entry, Sentence } from './sentence.js';

const PAGE_SIZE = 50;

/** The actions of each choice, by how their names begin. */
const KINDS = {
  all: undefined,
  alerts: /^(notification|approval|saved-alert|incident|banner|history)\./,
  people: /^(people|devices)\./,
  access: /^(operator|token|producer|key)\./,
};

/** A day of the reader's own clock. */
function spanOf(day: string): { since?: string; until?: string } {
  const since = new Date(`${day}T00:00`);
  if (!day || Number.isNaN(since.getTime())) return {};
  const until = new Date(since);
  until.setDate(since.getDate() + 1);
  return { since: since.toISOString(), until: until.toISOString() };
}

export function AuditTrail({ path: [operatorId = ''] }: ViewProps): VNode {
  const { api } = useConsole();
  const { values, bind } = useFields({ kind: 'all' as keyof typeof KINDS, who: operatorId, day: '' });
  const { kind, who, day } = values;
  const colleagues = useLoad(() => api.all<Colleague>('admin/operators'));
  const entries = usePages(
    (cursor) => {
      const pattern = KINDS[kind];
      const action = pattern && Object.keys(c.audit.actions).filter((name) => pattern.test(name));
      return api.page<Entry>('admin/audit', {
        action,
        operatorId: who || undefined,
        ...spanOf(day),
        cursor,
        limit: PAGE_SIZE,
      });
    },
    [kind, who, day],
  );
  const people: Option[] = [
    ['', c.audit.anyone],
    ...(colleagues.value ?? []).map(({ id, name }): Option => [id, name]),
  ];
  return (
    <>
      <Title text={c.audit.title} />
      <div class="grid">
        <Select label={c.audit.what} options={optionsOf(c.audit.kinds)} {...bind('kind')} />
        <Select label={c.audit.who} options={people} {...bind('who')} />
        <TextField label={c.audit.day} type="date" min="2000-01-01" max="2999-12-31" {...bind('day')} />
      </div>
      <Paged from={entries} whenEmpty={<Empty>{c.audit.none}</Empty>}>
        {(items) => (
          <ul class="card trail">
            {items.map((entry) => (
              <li key={entry.id}>
                <Time at={entry.at} />
                <div>
                  <Sentence entry={entry} />
                </div>
              </li>
            ))}
          </ul>
        )}
      </Paged>
    </>
  );
}
