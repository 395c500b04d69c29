import type { VNode } from 'preact';
import type { Capabilities, Subscription, Topic } from '../api/shapes.js';
import { areaNames } from '../areas/names.js';
import { channelName } from '../kit/address.js';
import { Actions, Button } from '../kit/buttons.js';
import { labelOf, showValue, topicTitle } from '../kit/descriptors.js';
import { Dialog, openDialog } from '../kit/dialog.js';
import { Badge, type Fact, Facts } from '../kit/layout.js';
import { hrefOf } from '../kit/route.js';
import { t } from '../words/language.js';
import { filterInWords, readFilter } from './filter-text.js';
import { type Owner, subscriptionsPath } from './owner.js';
import { timingInWords } from './timing.js';

export function untakenTopics({ topicDescriptors }: Capabilities, subscriptions: Subscription[]): Topic[] {
  return topicDescriptors.filter(({ name }) => !subscriptions.some(({ topic }) => topic === name));
}

function factsOf({ capabilities, words = t }: Owner, subscription: Subscription): Fact[] {
  const { restrictions, channelTypes, topicFeatures } = subscription;
  const { expression = '', areas } = restrictions;
  const topic = capabilities.topicDescriptors.find(({ name }) => name === subscription.topic);
  const filter = topic && readFilter(expression, topic);
  const options = topicFeatures.flatMap(({ name, value }) => {
    const descriptor = topic?.featureDescriptors.find((one) => one.name === name);
    return descriptor ? `${labelOf(descriptor)}: ${showValue(descriptor, value)}` : [];
  });
  return [
    [t.where, areaNames(areas) || t.everywhere],
    [t.conditions, filter ? filterInWords(filter) || t.none : <code>{expression}</code>],
    [t.options, options.join(', ')],
    [t.how, channelTypes ? channelTypes.map(channelName).join(', ') || t.onlyInbox : words.allAddresses],
    [t.when, timingInWords(subscription)],
  ];
}

interface ItemProps {
  owner: Owner;
  subscription: Subscription;
  /** Without it, the subscription is only shown. */
  onChange?: () => Promise<void>;
}

export function SubscriptionItem({ owner, subscription, onChange }: ItemProps): VNode {
  const { api, capabilities, home, words = t } = owner;
  const { id, enabled, topic } = subscription;
  const name = topicTitle(capabilities.topicDescriptors, topic);
  const change = (method: string, rest = ''): Promise<unknown> =>
    api.request(method, `${subscriptionsPath(owner)}/${id}${rest}`).then(onChange);
  const askToDelete = (): void =>
    openDialog(
      <Dialog title={t.deleteSubscription} confirm={t.delete} onConfirm={() => change('DELETE')} isGrave>
        <strong>{name}</strong>
        <p>{words.deleteSubscriptionHelp}</p>
      </Dialog>,
    );
  return (
    <li class="card stack">
      <div class="title">
        <h2>{name}</h2>
        <Badge tone={enabled ? 'good' : 'warn'}>{enabled ? t.active : t.paused}</Badge>
      </div>
      <Facts facts={factsOf(owner, subscription)} />
      {onChange && (
        <Actions>
          <a class="button small" href={hrefOf(...home, id)}>
            {t.change}
            <span class="unseen">{` ${name}`}</span>
          </a>
          <Button class="small" about={name} onPress={() => change('PUT', `/enabled=${String(!enabled)}`)}>
            {enabled ? t.pause : t.resume}
          </Button>
          <Button class="small quiet" about={name} onPress={askToDelete}>
            {t.delete}
          </Button>
        </Actions>
      )}
    </li>
  );
}
