import type { VNode } from 'preact';
import { useConsole } from '../console/context.js';
import { Title } from '../kit/layout.js';
import { hrefOf } from '../kit/route.js';
import type { ViewProps } from '../kit/shell.js';
import { c } from '../words/console.js';
import { PeopleList } from './people-list.js';
import { NewPerson } from './person-form.js';
import { PersonPage } from './person.js';

export function People({ path: [id, part] }: ViewProps): VNode {
  const mayAdd = useConsole().may('admin');
  if (id === 'new' && mayAdd) return <NewPerson />;
  if (id && id !== 'new') return <PersonPage id={id} part={part} />;
  return (
    <>
      <Title text={c.people.title}>
        {mayAdd && (
          <>
            <a class="button" href={hrefOf('import')}>
              {c.imports.title}
            </a>
            <a class="button primary" href={hrefOf('people', 'new')}>
              {c.people.add}
            </a>
          </>
        )}
      </Title>
      <PeopleList />
    </>
  );
}
