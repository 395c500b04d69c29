import type { VNode } from 'preact';
import { type Option, optionsOf } from '../kit/buttons.js';
import { Select } from '../kit/fields.js';
import { Card, Hint } from '../kit/layout.js';
import { Notice } from '../kit/notices.js';
import { c } from '../words/console.js';
import type { Preview } from './import-request.js';

interface ColumnsProps {
  preview?: Preview;
  value: Record<string, string>;
  onChange: (columns: Record<string, string>) => void;
}

/** What each column was taken for, as a choice. A choice stays in view even if the file was refused for it. */
export function Columns({ preview, value: chosen, onChange }: ColumnsProps): VNode | null {
  const { report, unclear = [] } = preview ?? {};
  const meanings = new Map([
    ...Object.entries(report?.columns ?? {}).map(([heading, field]) => [heading, field ?? 'ignore'] as const),
    ...unclear.map((heading) => [heading, ''] as const),
    ...Object.entries(chosen),
  ]);
  if (meanings.size === 0) return null;
  const fields: Option[] = optionsOf(c.imports.fields);
  return (
    <Card title={c.imports.columns}>
      {unclear.length > 0 ? (
        <Notice tone="warn">{c.imports.unclear}</Notice>
      ) : (
        <Hint>{c.imports.columnsHelp}</Hint>
      )}
      <div class="grid filled">
        {[...meanings].map(([heading, field]) => (
          <Select
            key={heading}
            label={heading}
            options={field ? fields : [['', c.imports.choose], ...fields]}
            value={field}
            onChange={(next) => onChange({ ...chosen, [heading]: next })}
          />
        ))}
      </div>
    </Card>
  );
}
