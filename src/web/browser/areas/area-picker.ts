import type { Api } from '../api/client.js';
import type { Area, Capabilities } from '../api/shapes.js';
import { actions, button, field, removeButton, segments, select } from '../ui/controls.js';
import { Child, fill, h } from '../ui/dom.js';
import { Mistake, showError, warningBox } from '../ui/notices.js';
import { t } from '../words/language.js';
import { AREA_FILE_TYPES, readAreaFile } from './area-file.js';
import { circleAround, positionAt } from './shapes.js';
import { Sketch } from './sketch.js';
import { World, WorldMap } from './world-map.js';

const CODE_EXAMPLES: Partial<Record<string, string>> = {
  ISO2: 'ES',
  ISO3: 'ESP',
  HASC1: 'ES.VC',
  HASC2: 'ES.VC.AL',
};

const MOST_NAMED = 8;

function areaName({ name, geocode }: Area): string {
  return name ?? (geocode ? `${geocode.value} (${geocode.type})` : t.drawnArea);
}

export function areaNames(areas: Area[]): string {
  const names = areas.slice(0, MOST_NAMED).map(areaName).join('; ');
  return areas.length > MOST_NAMED ? `${names}; +${areas.length - MOST_NAMED}` : names;
}

/** Enter adds the area, where it would otherwise submit the form around the picker. */
function panel(add: HTMLButtonElement, fields: Child, ...more: Child[]): HTMLElement {
  const element = h('div', 'stack tight', h('div', 'row', fields), actions(add, more));
  element.onkeydown = (event) => {
    if (event.key !== 'Enter' || !(event.target instanceof HTMLInputElement)) return;
    event.preventDefault();
    add.click();
  };
  return element;
}

/** Reads a decimal point or comma. */
function numberIn({ value }: HTMLInputElement): number {
  return value.trim() ? Number(value.replace(',', '.').replace('−', '-')) : NaN;
}

export interface PickerSetup {
  api: Api;
  world: World;
  capabilities: Capabilities;
  /** Says what having no area means. */
  whenEmpty: string;
  areas?: Area[];
  homeCountry?: string;
  isForAlert?: boolean;
}

/** Gathers areas that are drawn, named by a code, measured from a point, or read from a file. */
export class AreaPicker {
  readonly element: HTMLElement;
  private readonly areas: Area[];
  private readonly map: WorldMap;
  private readonly sketch: Sketch;
  private readonly list = h('div', { ariaLive: 'polite', tabIndex: -1 });
  private readonly code = h('input', { autocapitalize: 'characters' });
  private readonly latitude = h('input', { placeholder: '39.47' });
  private readonly longitude = h('input', { placeholder: '-0.38' });
  private readonly file = h('input', { type: 'file', accept: AREA_FILE_TYPES });

  constructor(private readonly setup: PickerSetup) {
    this.areas = [...(setup.areas ?? [])];
    this.map = new WorldMap(setup.world, setup.homeCountry);
    this.sketch = new Sketch(this.map, (geometry) => this.add([{ geometry }], { reframe: false }));
    const panels: Record<string, HTMLElement> = {
      draw: this.sketch.element,
      code: this.codePanel(),
      point: this.pointPanel(),
      file: this.filePanel(),
    };
    const choose = (way: string): void => {
      for (const [name, element] of Object.entries(panels)) element.hidden = name !== way;
      this.sketch.activate(way === 'draw');
    };
    choose('draw');
    const ways = segments(t.addArea, Object.entries(t.ways), 'draw', choose);
    this.element = h('div', 'stack', ways, Object.values(panels), this.map.element, this.list);
    this.add([]);
  }

  /** Refuses while an area is half entered, since leaving it out would change who is told. */
  read(): Area[] {
    // The file's input holds its name until the server has read it.
    const isTyped = [this.code, this.latitude, this.longitude, this.file].some(({ value }) => value.trim());
    if (this.sketch.isUnfinished || isTyped) throw new Mistake(t.unfinishedArea);
    return [...this.areas];
  }

  private add(areas: Area[], view?: { reframe: boolean }): void {
    this.areas.push(...areas);
    this.map.show(this.areas, view);
    this.list.dispatchEvent(new Event('input', { bubbles: true }));
    const items = this.areas.map((area, index) => {
      const name = h('input', {
        value: area.name ?? '',
        placeholder: areaName({ ...area, name: undefined }),
      });
      Object.assign(name, { ariaLabel: `${t.areaName} ${index + 1}`, maxLength: 200 });
      name.oninput = () => (this.areas[index] = { ...area, name: name.value.trim() || undefined });
      return h(
        'li',
        {},
        name,
        removeButton(`${t.remove}: ${areaName(area)}`, () => this.remove(index)),
      );
    });
    fill(this.list, items.length > 0 ? h('ul', 'areas', items) : h('p', 'notice', this.setup.whenEmpty));
  }

  private remove(index: number): void {
    this.areas.splice(index, 1);
    this.add([], { reframe: false });
    this.list.focus();
  }

  private codePanel(): HTMLElement {
    const { capabilities, isForAlert } = this.setup;
    // A code with no shape misses all that is drawn. A sender needs it only to reach those who already have one.
    const sets = capabilities.geocodeTypeDescriptors.filter((set) =>
      isForAlert ? set.usableInAlerts : set.hasShapes,
    );
    const type = select(sets.map((set) => [set.type, set.type]));
    const showExample = (): string => (this.code.placeholder = CODE_EXAMPLES[type.value] ?? '');
    type.onchange = showExample;
    showExample();
    const add = button(t.addArea, () => {
      const value = this.code.value.trim();
      if (value) this.add([{ geocode: { type: type.value, value } }]);
      this.code.value = '';
      this.code.focus();
    });
    return panel(add, [field(t.codeSet, type), field(t.code, this.code)]);
  }

  private pointPanel(): HTMLElement {
    const radius = h('input', { inputMode: 'decimal', value: '5' });
    const add = button(t.addArea, () => {
      const [north, east, km] = [this.latitude, this.longitude, radius].map(numberIn);
      if (!(Math.abs(north) <= 85 && Math.abs(east) <= 180 && km >= 0 && km <= 500))
        throw new Mistake(t.badPoint);
      const coordinates = positionAt(east, north);
      const geometry = km > 0 ? circleAround(coordinates, km) : ({ type: 'Point', coordinates } as const);
      this.latitude.value = this.longitude.value = '';
      this.add([{ name: `${north}, ${east}${km > 0 ? ` (${km} km)` : ''}`, geometry }]);
    });
    const locate = button(t.myLocation, async () => {
      const { coords } = await new Promise<GeolocationPosition>((resolve, reject) =>
        navigator.geolocation.getCurrentPosition(resolve, () => reject(new Mistake(t.noLocation)), {
          timeout: 20_000,
        }),
      );
      [this.latitude.value, this.longitude.value] = [coords.latitude.toFixed(4), coords.longitude.toFixed(4)];
    });
    const fields = [
      field(t.latitude, this.latitude),
      field(t.longitude, this.longitude),
      field(t.radius, radius),
    ];
    return panel(add, fields, isSecureContext && locate);
  }

  private filePanel(): HTMLElement {
    const crs = h('input', { placeholder: 'EPSG:25830', autocapitalize: 'characters' });
    crs.onkeydown = (event) => {
      if (event.key === 'Enter') event.preventDefault();
    };
    const notes = h('div', { ariaLive: 'polite' });
    this.file.onchange = async () => {
      const file = this.file.files?.item(0);
      if (!file) return;
      fill(notes);
      await readAreaFile(this.setup.api, file, crs.value).then(({ areas, warnings }) => {
        this.add(areas);
        fill(notes, warningBox(warnings));
      }, showError);
      this.file.value = '';
    };
    return h(
      'div',
      'stack tight',
      field(t.areaFile, this.file, t.fileHelp),
      field(t.crs, crs, t.crsHelp),
      notes,
    );
  }
}
