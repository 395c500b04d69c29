import type { VNode } from 'preact';
import { ApiError } from '../api/client.js';
import { useConsole } from '../console/context.js';
import { Button, type Option, Submit } from '../kit/buttons.js';
import { topicTitle } from '../kit/descriptors.js';
import { Mistake } from '../kit/errors.js';
import { Checkbox, Select, TextField } from '../kit/fields.js';
import { type Fields, Form, useFields } from '../kit/form.js';
import { toast } from '../kit/notices.js';
import { go } from '../kit/route.js';
import { c } from '../words/console.js';
import { filled, inLanguage, language, LANGUAGE_OPTIONS, t } from '../words/language.js';
import {
  descriptorsOf,
  newTopicName,
  type StoredTopic,
  valueDraft,
  type ValueDraft,
  WARNINGS_TOPIC,
  withoutBlanks,
} from './topic-draft.js';
import { ValueRows } from './value-rows.js';

const PAUSES = ['15m', '1h', '6h', '12h', '1d'];
const UNITS: Partial<Record<string, string>> = {
  ms: 'millisecond',
  s: 'second',
  m: 'minute',
  h: 'hour',
  d: 'day',
};

/** Such as "30 minutes" for `30m`. */
export function pauseText(pause: string): string {
  const unit = UNITS[pause.replace(/[\d.\s]/g, '')];
  return parseFloat(pause).toLocaleString(language, { style: 'unit', unit, unitDisplay: 'long' });
}

interface Draft {
  titles: NonNullable<StoredTopic['titles']>;
  description: string;
  drafts: ValueDraft[];
  signUp: boolean;
  needsApproval: boolean;
  approvalAbove: string;
  repeatAfter: string;
}

function draftOf(topic?: StoredTopic): Draft {
  return {
    titles: topic?.titles ?? {},
    description: topic?.description ?? '',
    drafts: topic?.parameterDescriptors.map(valueDraft) ?? [],
    signUp: topic?.signUp ?? false,
    needsApproval: topic?.approvalAbove !== undefined,
    approvalAbove: String(topic?.approvalAbove ?? 100),
    repeatAfter: topic?.repeatAfter ?? '',
  };
}

function Translations({
  fields: { values, set },
  hasValues,
}: {
  fields: Fields<Draft>;
  hasValues: boolean;
}): VNode {
  const { titles, drafts } = values;
  const languages = LANGUAGE_OPTIONS.filter(([code]) => code !== language).map(([code, name]) => (
    <fieldset key={code} class="stack tight">
      <legend lang={code}>{name}</legend>
      <TextField
        label={c.topics.name}
        lang={code}
        value={titles[code] ?? ''}
        onChange={(text) => set({ titles: { ...titles, [code]: text } })}
      />
      {(hasValues ? drafts : []).map((draft, index) => (
        <TextField
          key={draft.key}
          label={
            inLanguage(withoutBlanks(draft.labels)) ?? filled(c.topics.valueNumber, { number: index + 1 })
          }
          lang={code}
          value={draft.labels[code] ?? ''}
          onChange={(text) =>
            set({ drafts: drafts.with(index, { ...draft, labels: { ...draft.labels, [code]: text } }) })
          }
        />
      ))}
    </fieldset>
  ));
  return (
    <details>
      <summary>{t.otherLanguages}</summary>
      <div class="grid">{languages}</div>
    </details>
  );
}

function Rules({ fields: { values, bind }, stored }: { fields: Fields<Draft>; stored?: string }): VNode {
  const pauses = [...new Set([...PAUSES, stored ?? []].flat())].map((one): Option => [one, pauseText(one)]);
  return (
    <>
      <h2>{c.topics.rules}</h2>
      <Checkbox label={c.topics.signUp} hint={c.topics.signUpHelp} {...bind('signUp')} />
      <Checkbox label={c.topics.approval} hint={c.topics.approvalHelp} {...bind('needsApproval')} />
      {values.needsApproval && (
        <TextField
          label={c.topics.approvalAbove}
          type="number"
          min={0}
          max={1e9}
          required
          {...bind('approvalAbove')}
        />
      )}
      <Select
        label={c.topics.repeats}
        hint={c.topics.repeatsHelp}
        options={[['', c.topics.sendRepeats], ...pauses]}
        {...bind('repeatAfter')}
      />
    </>
  );
}

export function TopicForm({ topic }: { topic?: StoredTopic }): VNode {
  const { api, capabilities, reloadCapabilities } = useConsole();
  const fields = useFields(() => draftOf(topic));
  const { values, set, bind } = fields;
  const topics = capabilities.topicDescriptors;
  // The agencies decide which values a warning has.
  const hasValues = topic?.name !== WARNINGS_TOPIC;

  const store = async (): Promise<StoredTopic> => {
    const titles = withoutBlanks(values.titles);
    const title = inLanguage(titles) ?? '';
    const isSame = (name: string): boolean => topicTitle(topics, name).toLowerCase() === title.toLowerCase();
    if (!title && (!topic || inLanguage(topic.titles))) throw new Mistake(c.topics.needsName, 'titles');
    if (!(topic && isSame(topic.name)) && topics.some(({ name }) => isSame(name)))
      throw new Mistake(c.topics.nameTaken, 'titles');
    const shown = {
      titles,
      description: values.description.trim() || undefined,
      ...(hasValues && {
        parameterDescriptors: descriptorsOf(values.drafts, topic?.parameterDescriptors ?? []),
      }),
      signUp: values.signUp,
      approvalAbove: values.needsApproval ? Number(values.approvalAbove) : undefined,
      repeatAfter: values.repeatAfter || undefined,
    };
    if (!topic) return api.json('POST', 'admin/topics', { ...shown, name: newTopicName(title, topics) });
    const path = `admin/topics/${topic.id}`;
    return api.json('PUT', path, { ...(await api.get<StoredTopic>(path)), ...shown });
  };
  const save = async (): Promise<void> => {
    const { id } = await store().catch((error: unknown) => {
      throw error instanceof ApiError && error.code === 'in-use' ? new Mistake(c.topics.valueInUse) : error;
    });
    await reloadCapabilities();
    toast(t.saved);
    go('topics', id);
  };
  const buttons = (
    <>
      <Submit>{t.save}</Submit>
      <Button onPress={() => (topic ? go('topics', topic.id) : go('topics'))}>{t.back}</Button>
    </>
  );
  return (
    <Form onSubmit={save} buttons={buttons}>
      <TextField
        label={c.topics.name}
        hint={c.topics.nameHelp}
        path="titles"
        placeholder={inLanguage(topic?.titles)}
        maxLength={100}
        value={values.titles[language] ?? ''}
        onChange={(text) => set({ titles: { ...values.titles, [language]: text } })}
      />
      <TextField label={c.topics.description} {...bind('description')} />
      {hasValues && <ValueRows {...bind('drafts')} />}
      <Translations fields={fields} hasValues={hasValues} />
      <Rules fields={fields} stored={topic?.repeatAfter} />
    </Form>
  );
}
