import type { VNode } from 'preact';
import { Actions, Button, optionsOf } from '../kit/buttons.js';
import { labelOf } from '../kit/descriptors.js';
import { Select, TextArea, TextField } from '../kit/fields.js';
import { Hint } from '../kit/layout.js';
import { c } from '../words/console.js';
import { filled, language, t } from '../words/language.js';
import { valueDraft, type ValueDraft } from './topic-draft.js';

const UNITS = ['°C', '°F', 'km/h', 'm/s', 'mm', 'cm', 'm', '%'];

interface RowProps {
  draft: ValueDraft;
  index: number;
  onChange: (changes: Partial<ValueDraft>) => void;
  onRemove: () => void;
}

function ValueRow({
  draft: { stored, labels, kind, unit, choices },
  index,
  onChange,
  onRemove,
}: RowProps): VNode {
  const legend = filled(c.topics.valueNumber, { number: index + 1 });
  // Conditions and senders rely on a stored value's kind.
  const kinds = optionsOf(c.topics.kinds).filter(([one]) => !stored || one === kind);
  return (
    <fieldset class="stack tight">
      <legend>{legend}</legend>
      <div class="grid">
        <TextField
          label={c.topics.valueName}
          placeholder={stored && labelOf(stored)}
          required={!stored}
          pattern=".*\S.*"
          maxLength={100}
          value={labels[language] ?? ''}
          onChange={(text) => onChange({ labels: { ...labels, [language]: text } })}
        />
        <Select label={t.kind} options={kinds} value={kind} onChange={(one) => onChange({ kind: one })} />
        {kind === 'number' && (
          <TextField
            label={c.topics.unit}
            list="units"
            maxLength={40}
            value={unit}
            onChange={(text) => onChange({ unit: text })}
          />
        )}
      </div>
      {kind === 'code' && (
        <TextArea
          label={c.topics.choices}
          hint={c.topics.choicesHelp}
          path={`parameterDescriptors[${index}].validValues`}
          required
          value={choices}
          onChange={(text) => onChange({ choices: text })}
        />
      )}
      <Actions>
        <Button class="small quiet" about={legend} onPress={onRemove}>
          {t.remove}
        </Button>
      </Actions>
    </fieldset>
  );
}

export function ValueRows(props: { value: ValueDraft[]; onChange: (drafts: ValueDraft[]) => void }): VNode {
  const { value: drafts, onChange } = props;
  return (
    <>
      <h2>{c.topics.values}</h2>
      <Hint>{c.topics.valuesHelp}</Hint>
      {drafts.map((draft, index) => (
        <ValueRow
          key={draft.key}
          draft={draft}
          index={index}
          onChange={(changes) => onChange(drafts.with(index, { ...draft, ...changes }))}
          onRemove={() => onChange(drafts.toSpliced(index, 1))}
        />
      ))}
      <datalist id="units">
        {UNITS.map((unit) => (
          <option key={unit} value={unit} />
        ))}
      </datalist>
      <Actions>
        <Button onPress={() => onChange([...drafts, valueDraft()])}>{c.topics.addValue}</Button>
      </Actions>
    </>
  );
}
