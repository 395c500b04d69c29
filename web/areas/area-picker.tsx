import type { VNode } from 'preact';
import { useRef, useState } from 'preact/hooks';
import type { Api } from '../api/client.js';
import type { Area, Capabilities } from '../api/shapes.js';
import { optionsOf, RemoveButton, Segments } from '../kit/buttons.js';
import { t } from '../words/language.js';
import { areaName } from './names.js';
import { CodePanel, FilePanel, PointPanel } from './panels.js';
import { Sketch } from './sketch.js';
import { AreaMap, type WorldMap } from './world-map.js';

type Way = keyof typeof t.ways;

interface PickerProps {
  api: Api;
  capabilities: Capabilities;
  value: Area[];
  onChange: (areas: Area[]) => void;
  /** Says what having no area means. */
  whenEmpty: string;
  homeCountry?: string;
  isForAlert?: boolean;
}

/** Gathers areas that are drawn, named by a code, measured from a point, or read from a file. */
export function AreaPicker(props: PickerProps): VNode {
  const { api, capabilities, value: areas, onChange, whenEmpty, homeCountry, isForAlert } = props;
  const [way, setWay] = useState<Way>('draw');
  const [map, setMap] = useState<WorldMap>();
  const list = useRef<HTMLDivElement>(null);
  // A file takes a while to read, and areas may be added meanwhile.
  const latest = useRef(props);
  latest.current = props;

  const change = (changed: Area[]): void => {
    latest.current.onChange(changed);
    // The form takes this as a correction, and drops its error.
    list.current?.dispatchEvent(new Event('input', { bubbles: true }));
  };
  const add = (added: Area[]): void => {
    const all = [...latest.current.value, ...added];
    change(all);
    map?.show(all);
  };
  const remove = (index: number): void => {
    change(areas.toSpliced(index, 1));
    list.current?.focus();
  };
  // A code with no shape misses all that is drawn. A sender needs it only to reach those who already have one.
  const codeSets = capabilities.geocodeTypeDescriptors.filter((set) =>
    isForAlert ? set.usableInAlerts : set.hasShapes,
  );
  const panels: Record<Way, VNode> = {
    draw: (
      <Sketch map={map} isActive={way === 'draw'} onDone={(geometry) => change([...areas, { geometry }])} />
    ),
    code: <CodePanel types={codeSets.map(({ type }) => type)} onAdd={add} />,
    point: <PointPanel onAdd={add} />,
    file: <FilePanel api={api} onAdd={add} />,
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
    <div class="stack">
      <Segments label={t.addArea} options={optionsOf(t.ways)} value={way} onChange={setWay} />
      {Object.entries(panels).map(([name, panel]) => (
        <div key={name} hidden={name !== way}>
          {panel}
        </div>
      ))}
      <AreaMap areas={areas} homeCountry={homeCountry} isDrawing={way === 'draw'} onReady={setMap} />
      <div ref={list} aria-live="polite" tabIndex={-1}>
        {items.length > 0 ? <ul class="areas">{items}</ul> : <p class="notice">{whenEmpty}</p>}
      </div>
    </div>
  );
}
