import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { type Api, withQuery } from '../api/client.js';
import type { Consumer } from '../api/shapes.js';
import { useConsole } from '../console/context.js';
import { Button, Submit } from '../kit/buttons.js';
import { Mistake } from '../kit/errors.js';
import { TextField } from '../kit/fields.js';
import { Form } from '../kit/form.js';
import { Hint } from '../kit/layout.js';
import { c } from '../words/console.js';

const MOST_SHOWN = 20;

/** A whole username means that one person, even if it is part of other people's. */
async function findPeople(api: Api, q: string): Promise<Consumer[]> {
  const exact = await api.get<Consumer[]>(withQuery('consumers', { username: q }));
  return exact.length > 0 ? exact : api.get(withQuery('admin/consumers', { q, limit: MOST_SHOWN + 1 }));
}

interface SearchProps {
  /** The words on its button. */
  label: string;
  onFound: (person: Consumer) => unknown;
  onSearch?: () => void;
}

/** Calls `onFound` with the only person who fits, or else lists those who do. */
export function PersonSearch({ label, onFound, onSearch }: SearchProps): VNode {
  const { api } = useConsole();
  const [typed, setTyped] = useState('');
  const [choices, setChoices] = useState<Consumer[]>([]);
  const search = async (): Promise<void> => {
    onSearch?.();
    setChoices([]);
    const people = await findPeople(api, typed.trim());
    if (people.length === 0) throw new Mistake(c.people.notFound);
    if (people.length === 1) await onFound(people[0]);
    else setChoices(people);
  };
  const items = choices.slice(0, MOST_SHOWN).map((person) => (
    <li key={person.id} class="meta">
      <Button class="small" onPress={() => onFound(person)}>
        {person.name ?? person.username}
      </Button>
      {person.name && <span>{person.username}</span>}
    </li>
  ));
  return (
    <div class="stack">
      <Form onSubmit={search}>
        <div class="row">
          <TextField
            label={c.people.search}
            value={typed}
            onChange={setTyped}
            required
            autocapitalize="off"
            spellcheck={false}
          />
          <Submit class="">{label}</Submit>
        </div>
      </Form>
      <div role="status">
        {items.length > 0 && <ul class="lines">{items}</ul>}
        {choices.length > MOST_SHOWN && <Hint>{c.people.thereAreMore}</Hint>}
      </div>
    </div>
  );
}
