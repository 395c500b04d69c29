import type { VNode } from 'preact';
import { type Api, withQuery } from '../api/client.js';
import type { Area } from '../api/shapes.js';
import { AreaPicker } from '../areas/area-picker.js';
import { useConsole } from '../console/context.js';
import { Actions, Button, optionsOf } from '../kit/buttons.js';
import { Dialog, openDialog } from '../kit/dialog.js';
import { Mistake } from '../kit/errors.js';
import { Radios, Select } from '../kit/fields.js';
import { useFields } from '../kit/form.js';
import { Card, Facts, Hint } from '../kit/layout.js';
import { Loaded, useLoad } from '../kit/load.js';
import { Notice, toast } from '../kit/notices.js';
import { useGroups } from '../people/directory.js';
import { c } from '../words/console.js';
import { counted, filled } from '../words/language.js';
import { WARNINGS_TOPIC } from './topic-draft.js';

type Counts = Record<'subscribed' | 'everywhere' | 'withPlace' | 'withoutPlace' | 'leftAlone', number>;

const pathOf = (topic: string): string => `admin/topics/${encodeURIComponent(topic)}/subscribers`;
const people = (count: number): string => counted(c.common.people, count);

export function countSubscribers(api: Api, topic: string, group?: string): Promise<Counts> {
  return api.get(withQuery(pathOf(topic), { group }));
}

function EnrolDialog({ topic, onDone }: { topic: string; onDone: () => Promise<void> }): VNode {
  const { api, capabilities } = useConsole();
  const { values, bind } = useFields({
    group: '',
    withoutPlace: undefined as keyof typeof c.subscribers.choices | undefined,
    areas: [] as Area[],
  });
  const group = values.group || undefined;
  const groups = useGroups();
  const counts = useLoad(() => countSubscribers(api, topic, group), [group]);
  const enrol = async (): Promise<void> => {
    const { withoutPlace = 'skip' } = values;
    const areas = withoutPlace === 'areas' ? values.areas : undefined;
    if (areas?.length === 0) throw new Mistake(c.subscribers.needsArea);
    const { added } = await api.json<{ added: number }>('POST', pathOf(topic), {
      group,
      withoutPlace,
      areas,
    });
    if (added === 0) throw new Mistake(c.subscribers.nobodyAdded);
    toast(filled(c.subscribers.added, { people: people(added) }));
    await onDone();
  };
  return (
    <Dialog title={c.subscribers.enrol} confirm={c.subscribers.confirm} onConfirm={enrol} isWide>
      <p>{c.subscribers.help}</p>
      <Loaded from={groups}>
        {(all) =>
          all.length > 0 && (
            <Select
              label={c.subscribers.group}
              options={[['', c.subscribers.everyone], ...all.map(({ name }) => [name, name] as const)]}
              {...bind('group')}
            />
          )
        }
      </Loaded>
      <Loaded from={counts}>
        {({ withPlace, withoutPlace, leftAlone }) => (
          <>
            <Facts
              facts={[
                [c.subscribers.withPlace, people(withPlace)],
                [c.subscribers.withoutPlace, people(withoutPlace)],
                [c.subscribers.leftAlone, people(leftAlone)],
              ]}
            />
            <Hint>{c.subscribers.leftAloneHelp}</Hint>
            {withoutPlace > 0 && (
              <Radios
                label={c.subscribers.question}
                options={optionsOf(c.subscribers.choices)}
                {...bind('withoutPlace')}
              />
            )}
          </>
        )}
      </Loaded>
      {values.withoutPlace === 'areas' && (
        <AreaPicker
          api={api}
          capabilities={capabilities}
          whenEmpty={c.subscribers.needsArea}
          {...bind('areas')}
        />
      )}
      {topic === WARNINGS_TOPIC && <Notice tone="warn">{c.subscribers.inForce}</Notice>}
    </Dialog>
  );
}

/** Who gets a topic's alerts, and a way to add the rest. */
export function Subscribers({ topic, title }: { topic: string; title: string }): VNode {
  const { api, may } = useConsole();
  const counts = useLoad(() => countSubscribers(api, topic), [topic]);
  const enrol = (): void => openDialog(<EnrolDialog topic={topic} onDone={counts.reload} />);
  return (
    <Card title={title}>
      <Loaded from={counts}>
        {({ subscribed, everywhere, withPlace, withoutPlace, leftAlone }) => (
          <>
            {subscribed === 0 && <Notice tone="warn">{c.subscribers.nobody}</Notice>}
            <Facts
              facts={[
                [c.subscribers.subscribed, people(subscribed)],
                [c.subscribers.everywhere, everywhere > 0 && people(everywhere)],
                [c.subscribers.others, people(withPlace + withoutPlace + leftAlone)],
              ]}
            />
            <Hint>{c.subscribers.rule}</Hint>
            {may('admin') && withPlace + withoutPlace > 0 && (
              <Actions>
                <Button class={subscribed === 0 ? 'primary' : undefined} onPress={enrol}>
                  {c.subscribers.enrol}
                </Button>
              </Actions>
            )}
          </>
        )}
      </Loaded>
    </Card>
  );
}
