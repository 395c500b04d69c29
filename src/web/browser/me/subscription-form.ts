import type { Address, AddressType, Subscription, Terms, Topic } from '../api/shapes.js';
import { AreaPicker } from '../areas/area-picker.js';
import { loadWorld } from '../areas/world-map.js';
import { actions, checkbox, field, form, labelled, select, shownWhile, submit } from '../ui/controls.js';
import { topicOptions, topicTitle, valueFields } from '../ui/descriptors.js';
import { showDialog } from '../ui/dialog.js';
import { Child, fill, h } from '../ui/dom.js';
import { card, title } from '../ui/layout.js';
import { toast, warningBox } from '../ui/notices.js';
import { go } from '../ui/shell.js';
import { t } from '../words/language.js';
import { FilterBuilder } from './filter-builder.js';
import type { Me } from './session.js';
import { timingFields } from './timing.js';

function channelFields(
  addresses: Address[],
  chosen?: AddressType[],
): { element: Child; read: () => AddressType[] | undefined } {
  const types = [...new Set([...addresses.map(({ type }) => type), ...(chosen ?? [])])];
  const all = checkbox({ checked: chosen === undefined });
  const boxes = types.map((type) => checkbox({ checked: chosen?.includes(type) ?? true }));
  const each = types.map((type, index) => labelled(boxes[index], t.channels[type]));
  return {
    element: [labelled(all, t.allAddresses), shownWhile(all, () => !all.checked, each)],
    read: () => (all.checked ? undefined : types.filter((_, index) => boxes[index].checked)),
  };
}

/** The part of the form that depends on the topic. */
function topicFields(
  topic: Topic,
  stored?: Subscription,
): { cards: Child; filter: FilterBuilder; features: ReturnType<typeof valueFields> } {
  const filter = new FilterBuilder(topic, stored?.restrictions.expression);
  const features = valueFields(topic.featureDescriptors, stored?.topicFeatures);
  const cards = [
    card(t.conditions, filter.element),
    topic.featureDescriptors.length > 0 && card(t.options, features.element),
  ];
  return { cards, filter, features };
}

/** Changes `stored`, or subscribes to one of `topics`. */
export async function subscriptionForm(me: Me, topics: Topic[], stored?: Subscription): Promise<Child> {
  const { api, path, consumer, capabilities } = me;
  const [world, addresses] = await Promise.all([loadWorld(), api.get<Address[]>(`${path}/addresses`)]);
  const areas = new AreaPicker({
    ...{ api, world, capabilities, whenEmpty: t.noAreas },
    ...{ areas: stored?.restrictions.areas, homeCountry: consumer.countryCode },
  });
  const channels = channelFields(addresses, stored?.channelTypes);
  const timing = timingFields(stored ?? {}, consumer.timeZone);
  const choice = select(topicOptions(topics));
  const chosen = (): Topic => topics.find(({ name }) => name === choice.value) ?? topics[0];
  let own = topicFields(chosen(), stored);
  const ownCards = h('div', 'stack', own.cards);
  choice.onchange = () => fill(ownCards, (own = topicFields(chosen())).cards);

  const save = async (): Promise<void> => {
    const terms: Terms = {
      topic: choice.value,
      restrictions: { areas: areas.read(), expression: own.filter.read() },
      topicFeatures: own.features.read(),
      channelTypes: channels.read(),
      ...timing.read(),
    };
    const { warnings } = await (stored
      ? api.json<Subscription>('PUT', `${path}/subscriptions/${stored.id}`, terms)
      : api.json<Subscription>('POST', `${path}/subscriptions`, terms));
    if (warnings) showDialog(t.saved, warningBox(warnings));
    else toast(t.saved);
    go('subscriptions');
  };
  return [
    title(stored ? topicTitle(topics, stored.topic) : t.newSubscription),
    form(
      save,
      !stored && h('div', 'card', field(t.topic, choice)),
      card(t.where, areas.element),
      ownCards,
      card(t.how, channels.element),
      card(t.when, timing.element),
      actions(
        submit(stored ? t.save : t.subscribe),
        h('a', { className: 'button', href: '#/subscriptions' }, t.back),
      ),
    ),
  ];
}
