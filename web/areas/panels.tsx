// The ways to give an area, other than drawing it.
import type { ComponentChildren, VNode } from 'preact';
import { useRef, useState } from 'preact/hooks';
import type { Api } from '../api/client.js';
import type { Area } from '../api/shapes.js';
import { useAction } from '../kit/action.js';
import { Actions, Button } from '../kit/buttons.js';
import { Mistake } from '../kit/errors.js';
import { FileDrop, Select, TextField } from '../kit/fields.js';
import { useFormCheck } from '../kit/form.js';
import { Warnings } from '../kit/notices.js';
import { t, wordFor } from '../words/language.js';
import { AREA_FILE_TYPES, readAreaFile } from './area-file.js';
import { circleAround, positionAt } from './shapes.js';

const CODE_EXAMPLES: Partial<Record<string, string>> = {
  ISO2: 'ES',
  ISO3: 'ESP',
  HASC1: 'ES.VC',
  HASC2: 'ES.VC.AL',
};

interface PanelProps {
  onAdd: (areas: Area[]) => void;
}

/** Stops the form while an area is half entered, since leaving it out would change who is told. */
function useUnfinished(typed: () => (string | undefined)[]): void {
  useFormCheck(() => {
    if (typed().some((text) => text?.trim())) throw new Mistake(t.unfinishedArea);
  });
}

function isEnterInField({ key, target }: KeyboardEvent): boolean {
  return key === 'Enter' && target instanceof HTMLInputElement && target.type !== 'file';
}

/** Enter adds the area, where it would otherwise submit the form around the picker. */
function Panel({
  add,
  tool,
  children,
}: {
  add: () => void;
  tool?: ComponentChildren;
  children: ComponentChildren;
}): VNode {
  const { run } = useAction(add);
  const onKeyDown = (event: KeyboardEvent): void => {
    if (!isEnterInField(event)) return;
    event.preventDefault();
    run();
  };
  return (
    <div class="stack tight" onKeyDown={onKeyDown}>
      <div class="row">{children}</div>
      <Actions>
        <Button onPress={add}>{t.addArea}</Button>
        {tool}
      </Actions>
    </div>
  );
}

export function CodePanel({ types, onAdd }: PanelProps & { types: string[] }): VNode {
  const [type, setType] = useState(types.includes('ISO2') ? 'ISO2' : types[0]);
  const [code, setCode] = useState('');
  const input = useRef<HTMLInputElement>(null);
  useUnfinished(() => [code]);
  const add = (): void => {
    if (code.trim()) onAdd([{ geocode: { type, value: code.trim() } }]);
    setCode('');
    input.current?.focus();
  };
  return (
    <Panel add={add}>
      <Select
        label={t.codeSet}
        options={types.map((one) => [one, wordFor(t.codeSets, one)])}
        value={type}
        onChange={setType}
      />
      <TextField
        ref={input}
        label={t.code}
        value={code}
        onChange={setCode}
        autocapitalize="characters"
        placeholder={CODE_EXAMPLES[type]}
      />
    </Panel>
  );
}

/** Reads a decimal point or comma. */
function numberIn(text: string): number {
  return text.trim() ? Number(text.replace(',', '.').replace('−', '-')) : NaN;
}

export function PointPanel({ onAdd }: PanelProps): VNode {
  const [latitude, setLatitude] = useState('');
  const [longitude, setLongitude] = useState('');
  const [radius, setRadius] = useState('5');
  useUnfinished(() => [latitude, longitude]);
  const add = (): void => {
    const [north, east, km] = [latitude, longitude, radius].map(numberIn);
    if (!(Math.abs(north) <= 85 && Math.abs(east) <= 180 && km >= 0 && km <= 500))
      throw new Mistake(t.badPoint);
    const coordinates = positionAt(east, north);
    const geometry = km > 0 ? circleAround(coordinates, km) : ({ type: 'Point', coordinates } as const);
    setLatitude('');
    setLongitude('');
    onAdd([{ name: `${north}, ${east}${km > 0 ? ` (${km} km)` : ''}`, geometry }]);
  };
  const locate = async (): Promise<void> => {
    const { coords } = await new Promise<GeolocationPosition>((resolve, reject) =>
      navigator.geolocation.getCurrentPosition(resolve, () => reject(new Mistake(t.noLocation)), {
        timeout: 20_000,
      }),
    );
    setLatitude(coords.latitude.toFixed(4));
    setLongitude(coords.longitude.toFixed(4));
  };
  return (
    <Panel add={add} tool={isSecureContext && <Button onPress={locate}>{t.myLocation}</Button>}>
      <TextField label={t.latitude} value={latitude} onChange={setLatitude} placeholder="39.47" />
      <TextField label={t.longitude} value={longitude} onChange={setLongitude} placeholder="-0.38" />
      <TextField label={t.radius} value={radius} onChange={setRadius} inputMode="decimal" />
    </Panel>
  );
}

export function FilePanel({ api, onAdd }: PanelProps & { api: Api }): VNode {
  const [crs, setCrs] = useState('');
  const [warnings, setWarnings] = useState<string[]>();
  const [reading, setReading] = useState<string>();
  useUnfinished(() => [reading]);
  const read = async (file: File): Promise<void> => {
    setWarnings(undefined);
    setReading(file.name);
    const found = await readAreaFile(api, file, crs).finally(() => setReading(undefined));
    onAdd(found.areas);
    setWarnings(found.warnings);
  };
  return (
    <div class="stack tight" onKeyDown={(event) => isEnterInField(event) && event.preventDefault()}>
      <FileDrop label={t.areaFile} hint={t.fileHelp} accept={AREA_FILE_TYPES} onFile={read} />
      <TextField
        label={t.crs}
        hint={t.crsHelp}
        value={crs}
        onChange={setCrs}
        placeholder="EPSG:25830"
        autocapitalize="characters"
      />
      <div aria-live="polite">
        <Warnings warnings={warnings} />
      </div>
    </div>
  );
}
