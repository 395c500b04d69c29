import type { VNode } from 'preact';
import { Card, Title } from '../kit/layout.js';
import { go } from '../kit/route.js';
import type { ViewProps } from '../kit/shell.js';
import { c } from '../words/console.js';
import { PersonSearch } from './person-search.js';
import { PersonPage } from './person.js';

export function People({ path: [id] }: ViewProps): VNode {
  if (id) return <PersonPage id={id} />;
  return (
    <>
      <Title text={c.people.title} />
      <Card>
        <PersonSearch label={c.people.find} onFound={(person) => go('people', person.id)} />
      </Card>
    </>
  );
}
