import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { isRefusal, withQuery } from '../api/client.js';
import type { Consumer } from '../api/shapes.js';
import { AreaPicker } from '../areas/area-picker.js';
import { useConsole } from '../console/context.js';
import { Button, type Option, optionsOf, RemoveButton } from '../kit/buttons.js';
import { ErrorNotice, Mistake } from '../kit/errors.js';
import { Checkboxes, Radios, TextField } from '../kit/fields.js';
import { useFormCheck } from '../kit/form.js';
import { Empty, Hint } from '../kit/layout.js';
import { Loaded, useLoad, useSettled } from '../kit/load.js';
import { c } from '../words/console.js';
import { counted, t } from '../words/language.js';
import type { AlertForm } from './alert-form.js';

const MOST_FOUND = 8;

interface Choice {
  value: string[];
  onChange: (chosen: string[]) => void;
}

function GroupChoice({ value, onChange }: Choice): VNode {
  const { api } = useConsole();
  const groups = useLoad(() => api.all<{ name: string; people: number }>('admin/groups'));
  useFormCheck(() => {
    if (value.length === 0) throw new Mistake(c.audience.noGroup);
  });
  return (
    <Loaded from={groups}>
      {(known) => {
        // A saved alert may name a group that has emptied since.
        const emptied = value.filter((name) => !known.some((group) => group.name === name));
        const options = [...known, ...emptied.map((name) => ({ name, people: 0 }))].map(
          ({ name, people }): Option => [name, `${name} (${counted(c.common.people, people)})`],
        );
        return options.length > 0 ? (
          <Checkboxes label={c.groups.title} options={options} value={value} onChange={onChange} />
        ) : (
          <Empty>{c.audience.noGroups}</Empty>
        );
      }}
    </Loaded>
  );
}

function Chosen({ id, onRemove }: { id: string; onRemove: () => void }): VNode {
  const { api } = useConsole();
  const { value: person, error } = useLoad(() => api.get<Consumer>(`consumers/${id}`));
  const isGone = isRefusal(error, 404);
  const name = person?.name ?? person?.username ?? (isGone ? c.deliveries.erased : t.loading);
  return (
    <li class="line">
      {error && !isGone ? <ErrorNotice error={error} /> : <span class="name">{name}</span>}
      <RemoveButton label={`${t.remove}: ${name}`} onPress={onRemove} />
    </li>
  );
}

function PeopleChoice({ value, onChange }: Choice): VNode {
  const { api } = useConsole();
  const [typed, setTyped] = useState('');
  const q = useSettled(typed.trim());
  const found = useLoad(
    async () => (q ? api.get<Consumer[]>(withQuery('admin/consumers', { q, limit: MOST_FOUND })) : []),
    [q],
  );
  useFormCheck(() => {
    if (value.length === 0) throw new Mistake(c.audience.nobody);
  });
  return (
    <div class="stack">
      <TextField label={c.people.search} type="search" value={typed} onChange={setTyped} />
      <div role="status" class="stack tight">
        <ErrorNotice error={found.error} />
        {q && found.value?.length === 0 && <Hint>{c.people.notFound}</Hint>}
        {found.value
          ?.filter(({ id }) => !value.includes(id))
          .map(({ id, name, username }) => (
            <div key={id} class="meta">
              <Button class="small" about={name ?? username} onPress={() => onChange([...value, id])}>
                {t.add}
              </Button>
              {name && <span class="name">{name}</span>}
              <span>{username}</span>
            </div>
          ))}
        {found.value?.length === MOST_FOUND && <Hint>{c.people.thereAreMore}</Hint>}
      </div>
      {value.length > 0 && (
        <ul class="lines" aria-label={c.audience.chosen}>
          {value.map((id) => (
            <Chosen key={id} id={id} onRemove={() => onChange(value.filter((one) => one !== id))} />
          ))}
        </ul>
      )}
    </div>
  );
}

export function AudienceFields({
  form,
  change,
}: {
  form: AlertForm;
  change: (changes: Partial<AlertForm>) => void;
}): VNode {
  const { api, capabilities } = useConsole();
  const { whom } = form;
  return (
    <>
      <Radios
        label={c.audience.question}
        options={optionsOf(c.audience.whom)}
        value={whom}
        onChange={(chosen) => change({ whom: chosen })}
      />
      {whom === 'area' && (
        <AreaPicker
          api={api}
          capabilities={capabilities}
          value={form.areas}
          onChange={(areas) => change({ areas })}
          whenEmpty={c.compose.noAreas}
          isForAlert
        />
      )}
      {whom === 'groups' && <GroupChoice value={form.groups} onChange={(groups) => change({ groups })} />}
      {whom === 'people' && (
        <PeopleChoice value={form.consumers} onChange={(consumers) => change({ consumers })} />
      )}
      {whom !== 'area' && <Hint>{c.audience.namedHelp}</Hint>}
    </>
  );
}
