import type { VNode } from 'preact';
import type { Subscription, Terms, Timing, Topic } from '../api/shapes.js';
import { AreaPicker } from '../areas/area-picker.js';
import { channelName } from '../kit/address.js';
import { Submit } from '../kit/buttons.js';
import { topicOptions, topicTitle } from '../kit/descriptors.js';
import { Dialog, openDialog } from '../kit/dialog.js';
import { Checkbox, Checkboxes, Select } from '../kit/fields.js';
import { Form, useFields } from '../kit/form.js';
import { Card, Hint, Title } from '../kit/layout.js';
import { toast } from '../kit/notices.js';
import { go, hrefOf } from '../kit/route.js';
import { typedOf, ValueFields, valuesIn } from '../kit/value-fields.js';
import { t } from '../words/language.js';
import { draftOf, expressionIn, FilterBuilder } from './filter-builder.js';
import { type Owner, subscriptionsPath } from './owner.js';
import { plainError, plainWarnings } from './plain-words.js';
import { TimingFields, zoneRemark } from './timing.js';

interface SubscriptionFormProps {
  owner: Owner;
  stored?: Subscription;
  offered: Topic[];
}

/** Changes `stored`, or else subscribes to one of `offered`. */
export function SubscriptionForm({ owner, stored, offered }: SubscriptionFormProps): VNode {
  const { api, capabilities, consumer, home, words = t } = owner;
  const topics = capabilities.topicDescriptors;
  const named = (wanted: string): Topic =>
    topics.find(({ name }) => name === wanted) ?? {
      name: wanted,
      parameterDescriptors: [],
      featureDescriptors: [],
    };
  const { values, set, bind } = useFields(() => {
    const first = stored?.topic ?? topicOptions(offered)[0][0];
    const timing: Timing = { quietHours: stored?.quietHours, digest: stored?.digest };
    return {
      topic: first,
      areas: stored?.restrictions.areas ?? [],
      filter: draftOf(named(first), stored?.restrictions.expression),
      features: typedOf(stored?.topicFeatures),
      channelTypes: stored?.channelTypes,
      timing,
    };
  });
  const { areas, filter, features, channelTypes, timing } = values;
  const topic = named(values.topic);
  const channels = [
    ...new Set([...consumer.addresses.map(({ type }) => type), ...(stored?.channelTypes ?? [])]),
  ];

  const save = async (): Promise<void> => {
    const terms: Terms = {
      topic: topic.name,
      restrictions: { areas, expression: expressionIn(filter) },
      topicFeatures: valuesIn(topic.featureDescriptors, features),
      channelTypes,
      ...timing,
    };
    const path = subscriptionsPath(owner);
    const { warnings } = await (
      stored
        ? api.json<Subscription>('PUT', `${path}/${stored.id}`, terms)
        : api.json<Subscription>('POST', path, terms)
    ).catch((error: unknown) => {
      throw plainError(error, areas);
    });
    if (warnings)
      openDialog(
        <Dialog title={t.saved}>
          {plainWarnings(warnings, areas).map((warning) => (
            <p class="notice warn">{warning}</p>
          ))}
        </Dialog>,
      );
    else toast(t.saved);
    go(...home);
  };
  const buttons = (
    <>
      <Submit>{stored ? t.save : t.subscribe}</Submit>
      <a class="button" href={hrefOf(...home)}>
        {t.back}
      </a>
    </>
  );
  return (
    <>
      <Title text={stored ? topicTitle(topics, stored.topic) : t.newSubscription} />
      <Form onSubmit={save} buttons={buttons}>
        {!stored && (
          <Card>
            <Select
              label={t.topic}
              options={topicOptions(offered)}
              value={topic.name}
              onChange={(name) => set({ topic: name, filter: draftOf(named(name)), features: {} })}
            />
          </Card>
        )}
        <Card title={t.where}>
          <AreaPicker
            api={api}
            capabilities={capabilities}
            whenEmpty={words.noAreas}
            homeCountry={consumer.countryCode}
            {...bind('areas')}
          />
        </Card>
        <Card title={t.conditions}>
          <FilterBuilder topic={topic} words={words} {...bind('filter')} />
        </Card>
        {topic.featureDescriptors.length > 0 && (
          <Card title={t.options}>
            <ValueFields descriptors={topic.featureDescriptors} {...bind('features')} />
          </Card>
        )}
        <Card title={t.how}>
          <Checkbox
            label={words.allAddresses}
            value={!channelTypes}
            onChange={(isAll) => set({ channelTypes: isAll ? undefined : channels })}
          />
          {channelTypes && (
            <Checkboxes
              label={t.addresses}
              options={channels.map((type) => [type, channelName(type)])}
              value={channelTypes}
              onChange={(chosen) => set({ channelTypes: chosen })}
            />
          )}
        </Card>
        <Card title={t.when}>
          <TimingFields {...bind('timing')} />
          <Hint>
            {words.timingHelp} <strong>{consumer.timeZone}</strong>. {zoneRemark(consumer.timeZone)}
          </Hint>
        </Card>
      </Form>
    </>
  );
}
