import type { VNode } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import type { Descriptor, Topic } from '../api/shapes.js';
import { Actions, Button, optionsOf, RemoveButton } from '../kit/buttons.js';
import { kindOf, labelOf, unitOf } from '../kit/descriptors.js';
import { Mistake } from '../kit/errors.js';
import { Select, TextArea } from '../kit/fields.js';
import { Hint } from '../kit/layout.js';
import { ValueField, valueIn } from '../kit/value-fields.js';
import { t } from '../words/language.js';
import {
  type Condition,
  descriptorsOf,
  type Junction,
  type Operator,
  OPERATORS,
  readFilter,
  writeFilter,
} from './filter-text.js';

interface Row {
  descriptor: Descriptor;
  operator: Operator;
  typed: string;
}

interface Rows {
  junction: Junction;
  rows: Row[];
}

/** A filter while it is edited. An expression that the builder cannot show stays text. */
export type FilterDraft = Rows | string;

export function draftOf(topic: Topic, expression = ''): FilterDraft {
  const filter = readFilter(expression, topic);
  if (!filter) return expression;
  return {
    junction: filter.junction,
    rows: filter.conditions.map(({ value, ...row }) => ({ ...row, typed: String(value) })),
  };
}

function conditionsIn({ rows }: Rows): Condition[] {
  return rows.flatMap(({ typed, ...row }) => {
    const value = valueIn(row.descriptor, typed);
    return value === undefined ? [] : { ...row, value };
  });
}

export function expressionIn(draft: FilterDraft): string | undefined {
  if (typeof draft === 'string') return draft.trim() || undefined;
  const conditions = conditionsIn(draft);
  if (conditions.length < draft.rows.length) throw new Mistake(t.valueMissing);
  return writeFilter({ junction: draft.junction, conditions }) || undefined;
}

function rowOn(descriptor: Descriptor): Row {
  return { descriptor, operator: OPERATORS[kindOf(descriptor)][0], typed: '' };
}

interface RowProps {
  descriptors: Descriptor[];
  row: Row;
  onChange: (row: Row) => void;
  onRemove: () => void;
}

function ConditionRow({ descriptors, row, onChange, onRemove }: RowProps): VNode {
  const { descriptor, operator, typed } = row;
  const unit = unitOf(descriptor);
  const choose = (chosen: string): void =>
    onChange(rowOn(descriptors.find(({ name }) => name === chosen) ?? descriptor));
  return (
    <div class="condition" role="group" aria-label={t.condition}>
      <Select
        isBare
        label={t.condition}
        options={descriptors.map((one) => [one.name, labelOf(one)])}
        value={descriptor.name}
        onChange={choose}
      />
      <Select
        isBare
        label={t.comparison}
        options={OPERATORS[kindOf(descriptor)].map((one) => [one, t.operators[one]])}
        value={operator}
        onChange={(chosen) => onChange({ ...row, operator: chosen })}
      />
      <div class="value">
        <ValueField
          isBare
          required
          label={t.value}
          descriptor={descriptor}
          value={typed}
          onChange={(text) => onChange({ ...row, typed: text })}
        />
        {unit && <span aria-hidden="true">{unit}</span>}
      </div>
      <RemoveButton label={t.remove} onPress={onRemove} />
    </div>
  );
}

interface BuilderProps {
  topic: Topic;
  value: FilterDraft;
  onChange: (draft: FilterDraft) => void;
  words?: Record<'mustHold' | 'noConditions', string>;
}

/** Builds an expression from the topic's parameters. */
export function FilterBuilder({ topic, value: draft, onChange, words = t }: BuilderProps): VNode {
  const descriptors = descriptorsOf(topic);
  const element = useRef<HTMLDivElement>(null);
  const [focus, setFocus] = useState<{ on: string }>();
  useLayoutEffect(() => focus && element.current?.querySelector<HTMLElement>(focus.on)?.focus(), [focus]);
  const change = (next: FilterDraft, focusOn: string): void => {
    onChange(next);
    setFocus({ on: focusOn });
  };
  if (typeof draft === 'string') {
    const hint = `${t.namesToUse} ${descriptors.map(({ name }) => name).join(', ')}`;
    return (
      <div ref={element}>
        <TextArea
          label={t.expression}
          hint={hint}
          path="restrictions.expression"
          class="code"
          spellcheck={false}
          value={draft}
          onChange={onChange}
        />
      </div>
    );
  }
  const { junction, rows } = draft;
  return (
    <div ref={element} class="stack">
      {rows.length > 1 && (
        <Select
          label={words.mustHold}
          options={optionsOf(t.junctions)}
          value={junction}
          onChange={(chosen) => onChange({ rows, junction: chosen })}
        />
      )}
      <div class="stack tight">
        {rows.map((row, index) => (
          <ConditionRow
            descriptors={descriptors}
            row={row}
            onChange={(changed) => onChange({ junction, rows: rows.with(index, changed) })}
            onRemove={() => change({ junction, rows: rows.toSpliced(index, 1) }, '.actions button')}
          />
        ))}
      </div>
      <Hint>{rows.length > 0 ? t.conditionsHelp : words.noConditions}</Hint>
      <Actions>
        <Button
          onPress={() =>
            change({ junction, rows: [...rows, rowOn(descriptors[0])] }, '.condition:last-child select')
          }
        >
          {t.addCondition}
        </Button>
        <Button
          class="quiet"
          onPress={() => change(writeFilter({ junction, conditions: conditionsIn(draft) }), 'textarea')}
        >
          {t.editAsText}
        </Button>
      </Actions>
    </div>
  );
}
