import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { useConsole } from '../console/context.js';
import { Button } from '../kit/buttons.js';
import { topicTitle } from '../kit/descriptors.js';
import { Badge, Card, type Column, Hint, Table } from '../kit/layout.js';
import { countryName } from '../kit/locale-fields.js';
import { type Tone, Warnings } from '../kit/notices.js';
import { c } from '../words/console.js';
import { filled, formatNumber, languageName, t, wordFor } from '../words/language.js';
import type { Change, PersonChanges, Report } from './import-request.js';

const FIRST_ROWS = 10;
const MORE_ROWS = 100;
const ACTION_TONES: Record<PersonChanges['action'], Tone> = {
  create: 'good',
  update: 'info',
  keep: '',
  remove: 'bad',
};
/** The choice of each column shows this already, and without the API's terms. */
const ABOUT_COLUMNS = /column=HEADING:FIELD/;

function LongTable<T>({ rows, columns }: { rows: T[]; columns: Column<T>[] }): VNode {
  const [length, setLength] = useState(FIRST_ROWS);
  return (
    <>
      <Table rows={rows.slice(0, length)} keyOf={(row) => rows.indexOf(row)} columns={columns} />
      {rows.length > length && <Button onPress={() => setLength(length + MORE_ROWS)}>{t.showMore}</Button>}
    </>
  );
}

export function Counts({ report }: { report: Report }): VNode {
  const { created, updated, unchanged, kept, removed, refused } = report;
  const counts: [keyof typeof c.imports.counts, number, Tone][] = [
    ['created', created, 'good'],
    ['changed', updated - unchanged, 'info'],
    ['unchanged', unchanged, ''],
    ['kept', kept, 'warn'],
    ['removed', removed, 'bad'],
    ['refused', refused, 'bad'],
  ];
  return (
    <ul class="counts">
      {counts
        .filter(([name, count]) => count > 0 || name === 'created')
        .map(([name, count, tone]) => (
          <li key={name} class={tone}>
            <span>{c.imports.counts[name]}</span> <strong>{formatNumber(count)}</strong>
          </li>
        ))}
    </ul>
  );
}

export function Problems({ report: { errors, refused, warnings } }: { report: Report }): VNode | null {
  const shown = warnings.filter((warning) => !ABOUT_COLUMNS.test(warning));
  if (errors.length + shown.length === 0) return null;
  const columns: Column<Report['errors'][number]>[] = [
    [
      c.imports.row,
      ({ row }) => <strong class="whole">{filled(c.imports.rowNumber, { number: String(row) })}</strong>,
    ],
    [c.imports.problem, ({ detail }) => <span lang="en">{detail}</span>],
  ];
  return (
    <Card title={c.imports.problems}>
      <Warnings warnings={shown} />
      {errors.length > 0 && (
        <>
          <Hint>{c.imports.problemsHelp}</Hint>
          <LongTable rows={errors} columns={columns} />
        </>
      )}
      {refused > errors.length && <Hint>{filled(c.imports.onlyFirst, { number: errors.length })}</Hint>}
    </Card>
  );
}

function valueText(field: string, value: string | null): string {
  if (value === null) return '–';
  if (field === 'subscription') return wordFor(c.imports.states, value);
  if (field === 'languageCode') return languageName(value);
  if (field === 'countryCode' && value.length === 2) return countryName(value);
  return value.startsWith('{') ? c.imports.set : value;
}

function ChangeText({ change: { field, topic, from, to, kept } }: { change: Change }): VNode {
  const title = topic && topicTitle(useConsole().capabilities.topicDescriptors, topic);
  const name = wordFor({ ...c.imports.fields, ...c.imports.terms }, field);
  return (
    <li>
      <span class="hint">{`${field === 'subscription' ? (title ?? name) : title ? `${title}, ${name}` : name}: `}</span>
      {from !== null && `${valueText(field, from)} → `}
      {valueText(field, to)} {kept && <Badge tone="warn">{c.imports.notApplied}</Badge>}
    </li>
  );
}

export function Changes({
  report: { changes = [], created, updated, unchanged, removed },
}: {
  report: Report;
}): VNode | null {
  if (changes.length === 0) return null;
  const columns: Column<PersonChanges>[] = [
    [
      c.imports.person,
      ({ username, action, row, changes: own }) => (
        <>
          <strong>{own.find(({ field, kept }) => field === 'name' && !kept)?.to ?? username}</strong>
          <div class="meta">
            <Badge tone={ACTION_TONES[action]}>{c.imports.actions[action]}</Badge>
            {row && filled(c.imports.rowNumber, { number: String(row) })}
          </div>
        </>
      ),
    ],
    [
      c.imports.changes,
      (person) => (
        <ul class="changes">
          {person.changes.map((change) => (
            <ChangeText change={change} />
          ))}
        </ul>
      ),
    ],
  ];
  return (
    <Card title={c.imports.changes}>
      <LongTable rows={changes} columns={columns} />
      {created + updated - unchanged + removed > changes.length && (
        <Hint>{filled(c.imports.onlyFirst, { number: changes.length })}</Hint>
      )}
    </Card>
  );
}
