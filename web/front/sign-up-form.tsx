import type { VNode } from 'preact';
import { type Api, ApiError } from '../api/client.js';
import type { Area, Descriptor, Topic } from '../api/shapes.js';
import { AreaList, withAdded } from '../areas/area-list.js';
import { PlaceSearch } from '../areas/place-search.js';
import { AreaMap } from '../areas/world-map.js';
import { Button, Submit } from '../kit/buttons.js';
import { topicOptions } from '../kit/descriptors.js';
import { Mistake } from '../kit/errors.js';
import { Checkboxes, TextField } from '../kit/fields.js';
import { Form, useFields } from '../kit/form.js';
import { Card, Hint, Title } from '../kit/layout.js';
import { typedOf, ValueFields, valuesIn } from '../kit/value-fields.js';
import { DEVICE_ZONE, language, t } from '../words/language.js';
import { ContactField, contactMistake, NO_CONTACT } from './contact.js';
import type { Offer } from './offer.js';

/** A topic's other options wait on the recipient's page. */
function mustBeChosen({ featureDescriptors }: Topic): Descriptor[] {
  return featureDescriptors.filter(({ required, defaultValue }) => required && defaultValue === undefined);
}

function mistakeIn(error: unknown, offer: Offer): unknown {
  const path = (error instanceof ApiError && error.errors.at(0)?.path) || '';
  if (path.endsWith('.topic')) return new Mistake(t.front.topicClosed);
  if (path === 'subscriptions' || path.includes('.areas')) return new Mistake(t.front.tooManyPlaces);
  return contactMistake(error, offer);
}

export function SignUpForm({ api, offer }: { api: Api; offer: Offer }): VNode {
  const { values, set, bind } = useFields({
    topics: offer.topics.length === 1 ? [offer.topics[0].name] : [],
    features: typedOf(),
    areas: [] as Area[],
    contact: NO_CONTACT,
    name: '',
    isSent: false,
  });
  const { areas, contact } = values;
  const chosen = offer.topics.filter(({ name }) => values.topics.includes(name));
  const features = chosen.flatMap(mustBeChosen);
  const send = async (): Promise<void> => {
    if (chosen.length === 0) throw new Mistake(t.front.noTopic);
    const request = {
      [contact.field]: contact.typed,
      name: values.name.trim() || undefined,
      languageCode: language,
      timeZone: DEVICE_ZONE,
      subscriptions: chosen.map((topic) => ({
        topic: topic.name,
        restrictions: { areas },
        topicFeatures: valuesIn(mustBeChosen(topic), values.features),
      })),
    };
    await api.request('POST', 'sign-up', request).catch((error: unknown) => {
      throw mistakeIn(error, offer);
    });
    (document.activeElement as HTMLElement | null)?.blur();
    set({ isSent: true });
    scrollTo(0, 0);
  };

  if (values.isSent) {
    return (
      <Card>
        <Title text={contact.field === 'email' ? t.linkSentTitle : t.front.checkPhone} />
        <strong>{contact.typed}</strong>
        <p>{t.front.sent}</p>
        <Hint>{t.front.nothingCame}</Hint>
        <Button onPress={() => set({ isSent: false })}>{t.back}</Button>
      </Card>
    );
  }
  return (
    <Form onSubmit={send} buttons={<Submit>{t.front.signUp}</Submit>}>
      <Title text={t.front.title} />
      <p>{t.front.lead}</p>
      <Card>
        <Checkboxes label={t.front.what} options={topicOptions(offer.topics)} {...bind('topics')} />
        {features.length > 0 && <ValueFields descriptors={features} {...bind('features')} />}
      </Card>
      <Card title={t.front.where}>
        <PlaceSearch api={api} onAdd={(added) => set({ areas: withAdded(areas, added) })} />
        <AreaList whenEmpty={t.front.everywhere} {...bind('areas')} />
        {areas.length > 0 && <AreaMap areas={areas} homeCountry={offer.country} />}
      </Card>
      <Card title={t.front.how}>
        <ContactField offer={offer} {...bind('contact')} />
        <TextField label={t.front.name} maxLength={200} autocomplete="name" {...bind('name')} />
        <Hint>{t.front.privacy}</Hint>
      </Card>
    </Form>
  );
}
