import type { VNode } from 'preact';
import { ApiError, withQuery } from '../api/client.js';
import type { Descriptor } from '../api/shapes.js';
import { useConsole } from '../console/context.js';
import { Actions, Button } from '../kit/buttons.js';
import { kindOf, labelOf, showValue, topicTitle, unitOf } from '../kit/descriptors.js';
import { Dialog, openDialog } from '../kit/dialog.js';
import { Checkbox } from '../kit/fields.js';
import { Badge, Card, Facts, Hint, Table, Title } from '../kit/layout.js';
import { Loaded, useLoad } from '../kit/load.js';
import { Notice } from '../kit/notices.js';
import { go, hrefOf } from '../kit/route.js';
import type { ViewProps } from '../kit/shell.js';
import { c } from '../words/console.js';
import { counted, filled, t } from '../words/language.js';
import { countSubscribers, Subscribers } from './subscribers.js';
import { type StoredTopic, WARNINGS_TOPIC } from './topic-draft.js';
import { pauseText, TopicForm } from './topic-form.js';

const titleOf = (topic: StoredTopic): string => topicTitle([topic], topic.name);

function rulesOf({ signUp, approvalAbove, repeatAfter }: StoredTopic): string[] {
  return [
    signUp ? c.topics.signUp : [],
    approvalAbove === undefined ? [] : filled(c.topics.approvalRule, { count: approvalAbove }),
    repeatAfter ? filled(c.topics.repeatsRule, { time: pauseText(repeatAfter) }) : [],
  ].flat();
}

function kindText(descriptor: Descriptor): string {
  const choices = descriptor.validValues?.map((value) => showValue(descriptor, value)).join(', ');
  const detail = choices ?? unitOf(descriptor);
  return c.topics.kinds[kindOf(descriptor)] + (detail ? ` (${detail})` : '');
}

function DeleteDialog({ topic, subscribed }: { topic: StoredTopic; subscribed: number }): VNode {
  const { api, reloadCapabilities } = useConsole();
  const remove = (): Promise<unknown> => api.request('DELETE', `admin/topics/${topic.id}`);
  const confirm = async (): Promise<void> => {
    await remove().catch(async (error: unknown) => {
      if (!(error instanceof ApiError && error.code === 'in-use')) throw error;
      await api.request('DELETE', withQuery('subscriptions', { topics: topic.name }));
      await remove();
    });
    await reloadCapabilities();
    go('topics');
  };
  return (
    <Dialog
      title={filled(c.topics.deleteQuestion, { name: titleOf(topic) })}
      confirm={t.delete}
      onConfirm={confirm}
      isGrave
    >
      {subscribed > 0 && (
        <Notice tone="bad">
          {filled(c.topics.deleteSubscribers, { people: counted(c.common.people, subscribed) })}
        </Notice>
      )}
      <p>{c.topics.deleteHelp}</p>
      <Checkbox label={t.understood} required />
    </Dialog>
  );
}

function TopicPage({ topic }: { topic: StoredTopic }): VNode {
  const { api, may } = useConsole();
  const askToDelete = async (): Promise<void> =>
    openDialog(
      <DeleteDialog topic={topic} subscribed={(await countSubscribers(api, topic.name)).subscribed} />,
    );
  const [values, rules] = [topic.parameterDescriptors, rulesOf(topic)];
  return (
    <>
      <Title text={titleOf(topic)}>
        {may('admin') && (
          <a class="button" href={hrefOf('topics', topic.id, 'edit')}>
            {t.change}
          </a>
        )}
      </Title>
      {topic.description && <p>{topic.description}</p>}
      <div class="columns">
        <Card title={c.topics.values}>
          {values.length > 0 ? (
            <Facts facts={values.map((one) => [labelOf(one), kindText(one)])} />
          ) : (
            <Hint>{t.none}</Hint>
          )}
          <h2>{c.topics.rules}</h2>
          {rules.length > 0 ? rules.map((rule) => <p key={rule}>{rule}</p>) : <Hint>{t.none}</Hint>}
        </Card>
        <Subscribers topic={topic.name} title={c.subscribers.title} />
      </div>
      {may('admin') && topic.name !== WARNINGS_TOPIC && (
        <Actions>
          <Button class="quiet grave" onPress={askToDelete}>
            {c.topics.delete}
          </Button>
        </Actions>
      )}
    </>
  );
}

function OneTopic({ id, isEdited }: { id: string; isEdited: boolean }): VNode {
  const { api } = useConsole();
  const page = (topic: StoredTopic): VNode =>
    isEdited ? (
      <>
        <Title text={titleOf(topic)} />
        <Card>
          <TopicForm topic={topic} />
        </Card>
      </>
    ) : (
      <TopicPage topic={topic} />
    );
  return (
    <Loaded from={useLoad(() => api.get<StoredTopic>(`admin/topics/${encodeURIComponent(id)}`))}>
      {page}
    </Loaded>
  );
}

function TopicList(): VNode {
  const { api, may } = useConsole();
  const topics = useLoad(() => api.all<StoredTopic>('admin/topics'));
  const valuesOf = ({ name, parameterDescriptors }: StoredTopic): string =>
    name === WARNINGS_TOPIC ? c.topics.fromAgencies : parameterDescriptors.map(labelOf).join(', ');
  return (
    <>
      <Title text={c.topics.title}>
        {may('admin') && (
          <a class="button primary" href={hrefOf('topics', 'new')}>
            {c.topics.new}
          </a>
        )}
      </Title>
      <Hint>{c.topics.help}</Hint>
      <Card>
        <Loaded from={topics}>
          {(all) => (
            <Table
              rows={all.toSorted((a, b) => titleOf(a).localeCompare(titleOf(b)))}
              keyOf={({ id }) => id}
              columns={[
                [t.topic, (topic) => <a href={hrefOf('topics', topic.id)}>{titleOf(topic)}</a>],
                [c.topics.values, (topic) => valuesOf(topic) || t.none],
                [
                  c.topics.rules,
                  (topic) => (
                    <span class="meta">
                      {rulesOf(topic).length === 0
                        ? t.none
                        : rulesOf(topic).map((rule) => <Badge key={rule}>{rule}</Badge>)}
                    </span>
                  ),
                ],
              ]}
            />
          )}
        </Loaded>
      </Card>
    </>
  );
}

export function Topics({ path: [id, mode] }: ViewProps): VNode {
  const mayChange = useConsole().may('admin');
  if (id && id !== 'new') return <OneTopic id={id} isEdited={mayChange && mode === 'edit'} />;
  if (!id || !mayChange) return <TopicList />;
  return (
    <>
      <Title text={c.topics.new} />
      <Card>
        <TopicForm />
      </Card>
    </>
  );
}
