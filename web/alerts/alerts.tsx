import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { type Query, withQuery } from '../api/client.js';
import type { Alert, Topic } from '../api/shapes.js';
import { PendingNotice } from '../approvals/pending.js';
import { useConsole } from '../console/context.js';
import { Button, type Option } from '../kit/buttons.js';
import { topicOptions } from '../kit/descriptors.js';
import { Select } from '../kit/fields.js';
import { Empty, Title } from '../kit/layout.js';
import { Paged, usePages, usePoll } from '../kit/load.js';
import { go } from '../kit/route.js';
import type { ViewProps } from '../kit/shell.js';
import { c } from '../words/console.js';
import { AlertItem } from './alert-item.js';
import { AlertPage } from './alert.js';

const PAGE_SIZE = 15;
const PAUSE_MS = 5000;
/** Proxies refuse a request line that is much longer. */
const LONGEST_QUERY = 6000;

function filterOf(choice: string, topics: Topic[]): Query {
  if (choice !== 'topics') return choice === 'everything' ? {} : { topics: choice };
  const everyTopic = { topics: topics.map(({ name }) => name) };
  return withQuery('', everyTopic).length < LONGEST_QUERY ? everyTopic : {};
}

function AlertList(): VNode {
  const { api, capabilities, may } = useConsole();
  const topics = capabilities.topicDescriptors;
  const [choice, setChoice] = useState('topics');
  const alerts = usePages(
    (cursor) =>
      api.page<Alert>('admin/notifications', { ...filterOf(choice, topics), cursor, limit: PAGE_SIZE }),
    [choice],
  );
  usePoll(alerts, PAUSE_MS);
  const options: Option[] = [
    ['topics', c.alerts.allTopics],
    ...topicOptions(topics),
    ['everything', c.alerts.everything],
  ];
  return (
    <>
      <Title text={c.alerts.title}>
        <Select isBare label={c.common.show} options={options} value={choice} onChange={setChoice} />
        {may('sender') && (
          <Button class="primary" onPress={() => go('compose')}>
            {c.alerts.new}
          </Button>
        )}
      </Title>
      {may('sender') && <PendingNotice />}
      <Paged from={alerts} whenEmpty={<Empty>{c.alerts.none}</Empty>}>
        {(items) => (
          <ul class="card lines">
            {items.map((alert) => (
              <AlertItem key={alert.id} alert={alert} />
            ))}
          </ul>
        )}
      </Paged>
    </>
  );
}

export function Alerts({ path: [id] }: ViewProps): VNode {
  return id ? <AlertPage id={id} /> : <AlertList />;
}
