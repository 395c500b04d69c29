import type { VNode } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import type { Area } from '../api/shapes.js';
import { RemoveButton } from '../kit/buttons.js';
import { t } from '../words/language.js';
import { areaName } from './names.js';

/** A place that is pressed twice is listed once. */
export function withAdded(areas: Area[], added: Area[]): Area[] {
  const listed = new Set(areas.map((area) => JSON.stringify(area)));
  return [...areas, ...added.filter((area) => !listed.has(JSON.stringify(area)))];
}

interface ListProps {
  value: Area[];
  onChange: (areas: Area[]) => void;
  /** Says what having no area means. */
  whenEmpty: string;
}

/** The chosen areas, each to rename or remove. */
export function AreaList({ value: areas, onChange, whenEmpty }: ListProps): VNode {
  const list = useRef<HTMLDivElement>(null);
  // The form takes this as a correction, and drops its error.
  useLayoutEffect(
    () => void list.current?.dispatchEvent(new Event('input', { bubbles: true })),
    [areas.length],
  );
  const remove = (index: number): void => {
    onChange(areas.toSpliced(index, 1));
    list.current?.focus();
  };
  const items = areas.map((area, index) => (
    <li>
      <input
        value={area.name ?? ''}
        placeholder={areaName({ ...area, name: undefined })}
        aria-label={`${t.areaName} ${index + 1}`}
        maxLength={200}
        onInput={({ currentTarget: { value } }) =>
          onChange(areas.with(index, { ...area, name: value.trimStart() || undefined }))
        }
      />
      <RemoveButton label={`${t.remove}: ${areaName(area)}`} onPress={() => remove(index)} />
    </li>
  ));
  return (
    <div ref={list} aria-live="polite" tabIndex={-1}>
      {items.length > 0 ? <ul class="areas">{items}</ul> : <p class="notice">{whenEmpty}</p>}
    </div>
  );
}
