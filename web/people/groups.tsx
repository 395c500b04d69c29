import type { VNode } from 'preact';
import { Card, Empty, Hint, Title } from '../kit/layout.js';
import { Loaded } from '../kit/load.js';
import { hrefOf } from '../kit/route.js';
import type { ViewProps } from '../kit/shell.js';
import { c } from '../words/console.js';
import { counted } from '../words/language.js';
import { type Group, useGroups } from './directory.js';
import { PeopleList } from './people-list.js';

function GroupItem({ name, people }: Group): VNode {
  return (
    <li class="title">
      <a class="name" href={hrefOf('groups', name)}>
        {name}
      </a>
      <span>{counted(c.common.people, people)}</span>
    </li>
  );
}

function GroupList(): VNode {
  return (
    <>
      <Title text={c.groups.title} />
      <Hint>{c.groups.help}</Hint>
      <Loaded from={useGroups()}>
        {(groups) =>
          groups.length > 0 ? (
            <Card>
              <ul class="lines">
                {groups.map((group) => (
                  <GroupItem key={group.name} {...group} />
                ))}
              </ul>
            </Card>
          ) : (
            <Empty>{c.groups.none}</Empty>
          )
        }
      </Loaded>
    </>
  );
}

export function Groups({ path: [name] }: ViewProps): VNode {
  return name ? (
    <>
      <Title text={name} />
      <PeopleList group={name} />
    </>
  ) : (
    <GroupList />
  );
}
