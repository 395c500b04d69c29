import type { VNode } from 'preact';
import type { Capabilities, Consumer, Subscription } from '../api/shapes.js';
import { Empty, Title } from '../kit/layout.js';
import { Loaded, useLoad } from '../kit/load.js';
import { hrefOf } from '../kit/route.js';
import type { ViewProps } from '../kit/shell.js';
import { SubscriptionForm } from '../subscriptions/subscription-form.js';
import { SubscriptionItem, untakenTopics } from '../subscriptions/subscription-item.js';
import { t } from '../words/language.js';
import { useMe } from './session.js';

const HOME = ['subscriptions'];

export function Subscriptions({ path: [id] }: ViewProps): VNode {
  const { api, path, offer, signedUp } = useMe();
  const load = useLoad(() =>
    Promise.all([
      api.all<Subscription>(`${path}/subscriptions`),
      api.get<Capabilities>('capabilities'),
      api.get<Consumer>(path),
    ]),
  );
  return (
    <Loaded from={load}>
      {([subscriptions, capabilities, consumer]) => {
        const owner = { api, capabilities, consumer, home: HOME };
        const stored = subscriptions.find((one) => one.id === id);
        const untaken = untakenTopics(
          signedUp ? { ...capabilities, topicDescriptors: offer.topics } : capabilities,
          subscriptions,
        );
        if (stored || (id === 'new' && untaken.length > 0))
          return <SubscriptionForm owner={owner} stored={stored} offered={untaken} />;
        const items = subscriptions.map((one) => (
          <SubscriptionItem key={one.id} owner={owner} subscription={one} onChange={load.reload} />
        ));
        return (
          <>
            <Title text={t.subscriptions}>
              {untaken.length > 0 && (
                <a class="button primary" href={hrefOf(...HOME, 'new')}>
                  {t.newSubscription}
                </a>
              )}
            </Title>
            {items.length > 0 ? <ul class="stack">{items}</ul> : <Empty>{t.noSubscriptions}</Empty>}
          </>
        );
      }}
    </Loaded>
  );
}
