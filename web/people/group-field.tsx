import type { VNode } from 'preact';
import { useId } from 'preact/hooks';
import { ErrorNotice } from '../kit/errors.js';
import { type Labelled, TextField } from '../kit/fields.js';
import { useGroups } from './directory.js';

/** Proposes the groups that there are, and takes a new name too. */
export function GroupField(props: Labelled & { value: string; onChange: (name: string) => void }): VNode {
  const [id, { value: groups = [], error }] = [useId(), useGroups()];
  return (
    <div class="stack tight">
      <TextField {...props} list={id} autocomplete="off" maxLength={255} />
      <datalist id={id}>
        {groups.map(({ name }) => (
          <option key={name} value={name} />
        ))}
      </datalist>
      <ErrorNotice error={error} />
    </div>
  );
}
