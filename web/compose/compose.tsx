import type { VNode } from 'preact';
import type { Area, Statement, Translations } from '../api/shapes.js';
import { AreaPicker } from '../areas/area-picker.js';
import { useConsole } from '../console/context.js';
import { optionsOf, Submit } from '../kit/buttons.js';
import { topicOptions } from '../kit/descriptors.js';
import { openDialog } from '../kit/dialog.js';
import { ErrorNotice, Mistake } from '../kit/errors.js';
import { momentIn, Select, TextField } from '../kit/fields.js';
import { Form } from '../kit/form.js';
import { Card, Hint, Title } from '../kit/layout.js';
import { useLoad } from '../kit/load.js';
import { go } from '../kit/route.js';
import { Store, useStore } from '../kit/store.js';
import { type TypedValues, ValueFields, valuesIn } from '../kit/value-fields.js';
import { c } from '../words/console.js';
import { DEVICE_ZONE, filled, t } from '../words/language.js';
import { ReviewDialog, reviewOf } from './review.js';
import { WordingFields, wordingIn } from './wording.js';

interface Draft {
  topic: string;
  headlines: Translations;
  texts: Translations;
  values: TypedValues;
  areas: Area[];
  priority: string;
  sendAt: string;
  expiresAt: string;
}

// No topic is chosen beforehand, since a wrong one tells the wrong people.
const BLANK: Draft = {
  topic: '',
  headlines: {},
  texts: {},
  values: {},
  areas: [],
  priority: 'normal',
  sendAt: '',
  expiresAt: '',
};

/** It is kept while the operator looks at other parts of the console. */
const kept = new Store(BLANK);

function change(changes: Partial<Draft>): void {
  kept.set({ ...kept.value, ...changes });
}

function onSent(id: string): void {
  kept.set(BLANK);
  go('alerts', id);
}

export function Compose(): VNode {
  const { api, capabilities, reloadCapabilities } = useConsole();
  const { error } = useLoad(reloadCapabilities);
  const { topic, headlines, texts, values, areas, priority, sendAt, expiresAt } = useStore(kept);
  const topics = capabilities.topicDescriptors;
  const descriptors = topics.find(({ name }) => name === topic)?.parameterDescriptors ?? [];
  const review = async (): Promise<void> => {
    if ((momentIn(sendAt)?.getTime() ?? Infinity) < Date.now())
      throw new Mistake(c.compose.timePassed, 'sendAt');
    const headline = wordingIn(headlines);
    const notification: Statement = {
      topic,
      priority,
      messageType: headlines.en?.trim() ?? '',
      headline: typeof headline === 'string' ? undefined : headline,
      sendAt: momentIn(sendAt)?.toISOString(),
      expiresAt: momentIn(expiresAt)?.toISOString(),
      commonPayload: { textMessage: wordingIn(texts) },
      infoElements: [{ parameters: valuesIn(descriptors, values), areas }],
    };
    openDialog(<ReviewDialog review={await reviewOf(api, notification)} onSent={onSent} />);
  };
  return (
    <>
      <Title text={c.compose.title} />
      <ErrorNotice error={error} />
      <Form
        onSubmit={review}
        buttons={
          <>
            <Submit>{c.compose.review}</Submit>
            <Hint>{c.compose.nothingYet}</Hint>
          </>
        }
      >
        <div class="columns">
          <Card title={c.compose.what}>
            <Select
              label={t.topic}
              required
              options={[['', c.compose.chooseTopic], ...topicOptions(topics)]}
              value={topic}
              onChange={(chosen) => change({ topic: chosen, values: {} })}
            />
            <TextField
              label={c.compose.messageType}
              hint={c.compose.messageTypeHelp}
              required
              maxLength={255}
              value={headlines.en ?? ''}
              onChange={(en) => change({ headlines: { ...headlines, en } })}
            />
            <WordingFields
              texts={texts}
              onTexts={(given) => change({ texts: given })}
              headlines={headlines}
              onHeadlines={(given) => change({ headlines: given })}
            />
            {descriptors.length > 0 && (
              <div class="stack tight">
                <ValueFields
                  descriptors={descriptors}
                  value={values}
                  onChange={(typed) => change({ values: typed })}
                />
                <Hint>{c.compose.valuesHelp}</Hint>
              </div>
            )}
            <Select
              label={c.compose.priority}
              options={optionsOf<string>(c.compose.priorities)}
              value={priority}
              onChange={(chosen) => change({ priority: chosen })}
            />
            <details>
              <summary>{c.compose.times}</summary>
              <div class="stack tight">
                <div class="grid">
                  <TextField
                    label={c.compose.sendAt}
                    path="sendAt"
                    type="datetime-local"
                    value={sendAt}
                    onChange={(at) => change({ sendAt: at })}
                  />
                  <TextField
                    label={c.compose.expiresAt}
                    path="notification.expiresAt"
                    type="datetime-local"
                    value={expiresAt}
                    onChange={(at) => change({ expiresAt: at })}
                  />
                </div>
                <Hint>{`${filled(c.common.inZone, { zone: DEVICE_ZONE })} ${c.compose.expiryHelp}`}</Hint>
              </div>
            </details>
          </Card>
          <Card title={t.where}>
            <AreaPicker
              api={api}
              capabilities={capabilities}
              value={areas}
              onChange={(given) => change({ areas: given })}
              whenEmpty={c.compose.noAreas}
              isForAlert
            />
          </Card>
        </div>
      </Form>
    </>
  );
}
