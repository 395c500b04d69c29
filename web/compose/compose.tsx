import type { VNode } from 'preact';
import { useRef } from 'preact/hooks';
import { StatementFacts, StatementMap, whomText } from '../alerts/statement.js';
import { maySendOn, useConsole } from '../console/context.js';
import { Button, Submit } from '../kit/buttons.js';
import { topicOptions } from '../kit/descriptors.js';
import { Dialog, openDialog } from '../kit/dialog.js';
import { ErrorNotice, ErrorText, Mistake } from '../kit/errors.js';
import { Select, TextField } from '../kit/fields.js';
import { Form } from '../kit/form.js';
import { Card, Hint, Title } from '../kit/layout.js';
import { useLoad } from '../kit/load.js';
import { Notice } from '../kit/notices.js';
import { useStore } from '../kit/store.js';
import { ValueFields } from '../kit/value-fields.js';
import { c } from '../words/console.js';
import { counted, t } from '../words/language.js';
import { type AlertForm, BLANK, type NotifyRequest, requestOf, type Stored } from './alert-form.js';
import { AudienceFields } from './audience.js';
import { draft, DRAFTS } from './draft.js';
import type { Review } from './review-details.js';
import { PRODUCER, ReviewDialog } from './review.js';
import { SavedAlerts, SaveDialog } from './saved-alerts.js';
import { TestDialog } from './test-dialog.js';
import { TimingFields } from './timing.js';
import { WordingFields } from './wording.js';

function AlertReview({ request, review }: { request: NotifyRequest; review: Review }): VNode {
  const session = useConsole();
  const { to, notification } = request;
  const hasNoArea = !to && !notification.infoElements.at(0)?.areas?.length;
  return (
    <ReviewDialog
      title={c.review.title}
      confirm={counted(notification.sendAt ? c.review.schedule : c.review.send, review.people.total)}
      review={review}
      path={`${PRODUCER}/notify`}
      body={request}
      isDrill={notification.drill}
      onSent={() => void draft.discard(session)}
    >
      {hasNoArea && <Notice tone="warn">{c.compose.noAreas}</Notice>}
      {notification.sendAt && <Notice tone="warn">{c.review.mayDiffer}</Notice>}
      <StatementFacts
        statement={notification}
        more={[[c.audience.title, whomText({ ...to, subscribers: !to, consumers: to?.consumers?.length })]]}
      />
      <StatementMap statement={notification} />
    </ReviewDialog>
  );
}

function WhatFields({
  form,
  change,
}: {
  form: AlertForm;
  change: (changes: Partial<AlertForm>) => void;
}): VNode {
  const { capabilities, operator } = useConsole();
  const topics = capabilities.topicDescriptors.filter(({ name }) => maySendOn(operator, name));
  const descriptors = topics.find(({ name }) => name === form.topic)?.parameterDescriptors ?? [];
  return (
    <>
      <Select
        label={t.topic}
        path="topic"
        required
        options={[['', c.compose.chooseTopic], ...topicOptions(topics)]}
        value={form.topic}
        onChange={(topic) => change({ topic, values: {} })}
      />
      <TextField
        label={c.compose.messageType}
        hint={c.compose.messageTypeHelp}
        required
        maxLength={255}
        value={form.headlines.en ?? ''}
        onChange={(en) => change({ headlines: { ...form.headlines, en } })}
      />
      <WordingFields
        texts={form.texts}
        onTexts={(texts) => change({ texts })}
        headlines={form.headlines}
        onHeadlines={(headlines) => change({ headlines })}
      />
      {descriptors.length > 0 && (
        <div class="stack tight">
          <ValueFields
            descriptors={descriptors}
            value={form.values}
            onChange={(values) => change({ values })}
          />
          <Hint>{c.compose.valuesHelp}</Hint>
        </div>
      )}
    </>
  );
}

function DraftStatus(): VNode {
  const status = useStore(draft.status);
  return status instanceof Error ? (
    <p class="notice warn" role="alert">
      {c.compose.draft.failed} <ErrorText error={status} />
    </p>
  ) : (
    <Hint>{`${c.compose.nothingYet} ${status ? c.compose.draft[status] : ''}`}</Hint>
  );
}

export function Compose(): VNode {
  const session = useConsole();
  const { api, capabilities, operator } = session;
  const { error } = useLoad(session.reloadCapabilities);
  useLoad(() => draft.resume(session));
  const saved = useLoad(() => api.all<Stored>(DRAFTS, { saved: 'true' }));
  const form = useStore(draft.form);
  const fields = useRef<HTMLDivElement>(null);
  const change = (changes: Partial<AlertForm>): void => draft.change(session, changes);
  const savedProps = { saved: saved.value ?? [], onChanged: saved.reload };

  const review = async (): Promise<void> => {
    const request = requestOf(form, capabilities.topicDescriptors);
    openDialog(
      <AlertReview
        request={request}
        review={await api.json<Review>('POST', `${PRODUCER}/review`, request)}
      />,
    );
  };
  const test = (): void => {
    if (fields.current?.closest('form')?.reportValidity())
      openDialog(<TestDialog notification={requestOf(form, capabilities.topicDescriptors).notification} />);
  };
  const save = (): void => {
    if (!form.topic) throw new Mistake(c.compose.chooseTopic, 'topic');
    openDialog(<SaveDialog form={form} {...savedProps} />);
  };
  const discard = (): void =>
    openDialog(
      <Dialog
        title={c.compose.discardQuestion}
        confirm={c.compose.discard}
        onConfirm={() => draft.discard(session)}
        isGrave
      />,
    );
  const buttons = (
    <>
      <Submit>{c.compose.review}</Submit>
      {operator.id && <Button onPress={test}>{c.test.title}</Button>}
      <Button onPress={save}>{c.savedAlerts.save}</Button>
    </>
  );
  return (
    <>
      <Title text={c.compose.title}>
        {form !== BLANK && <Button onPress={discard}>{c.compose.discard}</Button>}
      </Title>
      <ErrorNotice error={error ?? saved.error} />
      {savedProps.saved.length > 0 && <SavedAlerts {...savedProps} onUse={change} />}
      <Form onSubmit={review} buttons={buttons}>
        <div ref={fields} class="columns">
          <Card title={c.compose.what}>
            <WhatFields form={form} change={change} />
            <TimingFields form={form} change={change} />
          </Card>
          <Card title={c.audience.title}>
            <AudienceFields form={form} change={change} />
          </Card>
        </div>
      </Form>
      <DraftStatus />
    </>
  );
}
