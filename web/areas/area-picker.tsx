import type { VNode } from 'preact';
import { useRef, useState } from 'preact/hooks';
import type { Api } from '../api/client.js';
import type { Area, Capabilities } from '../api/shapes.js';
import { optionsOf, Segments } from '../kit/buttons.js';
import { t } from '../words/language.js';
import { AreaList, withAdded } from './area-list.js';
import { CodePanel, FilePanel, PointPanel } from './panels.js';
import { PlaceSearch } from './place-search.js';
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

/** Gathers areas that are found by name, drawn, named by a code, measured from a point, or read from a file. */
export function AreaPicker(props: PickerProps): VNode {
  const { api, capabilities, value: areas, onChange, whenEmpty, homeCountry, isForAlert } = props;
  const [way, setWay] = useState<Way>('draw');
  const [map, setMap] = useState<WorldMap>();
  // A file takes a while to read, and areas may be added meanwhile.
  const latest = useRef(props);
  latest.current = props;

  const add = (added: Area[]): void => {
    const all = withAdded(latest.current.value, added);
    latest.current.onChange(all);
    map?.show(all);
  };
  // A code with no shape misses all that is drawn. A sender needs it only to reach those who already have one.
  const codeSets = capabilities.geocodeTypeDescriptors.filter((set) =>
    isForAlert ? set.usableInAlerts : set.hasShapes,
  );
  const panels: Record<Way, VNode> = {
    draw: (
      <Sketch map={map} isActive={way === 'draw'} onDone={(geometry) => onChange([...areas, { geometry }])} />
    ),
    code: <CodePanel types={codeSets.map(({ type }) => type)} onAdd={add} />,
    point: <PointPanel onAdd={add} />,
    file: <FilePanel api={api} onAdd={add} />,
  };
  return (
    <div class="stack">
      <PlaceSearch api={api} onAdd={add} homeCountry={homeCountry} isForOperator={isForAlert} />
      <Segments label={t.addArea} options={optionsOf(t.ways)} value={way} onChange={setWay} />
      {Object.entries(panels).map(([name, panel]) => (
        <div key={name} hidden={name !== way}>
          {panel}
        </div>
      ))}
      <AreaMap areas={areas} homeCountry={homeCountry} isDrawing={way === 'draw'} onReady={setMap} />
      <AreaList value={areas} onChange={onChange} whenEmpty={whenEmpty} />
    </div>
  );
}
