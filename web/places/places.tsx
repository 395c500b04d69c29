import type { GeoJsonObject } from 'geojson';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { Area } from '../api/shapes.js';
import { AreaMap } from '../areas/world-map.js';
import { useConsole } from '../console/context.js';
import { Actions, Button } from '../kit/buttons.js';
import { Dialog, openDialog } from '../kit/dialog.js';
import { Checkbox, TextField } from '../kit/fields.js';
import { useFields } from '../kit/form.js';
import { Badge, Card, Empty, Hint, Title } from '../kit/layout.js';
import { Loaded, Paged, useLoad, usePages, useSettled } from '../kit/load.js';
import type { ViewProps } from '../kit/shell.js';
import { hrefOf } from '../kit/route.js';
import { c } from '../words/console.js';
import { filled, t } from '../words/language.js';
import { CodeSets } from './code-sets.js';
import { NewPlace } from './new-place.js';

interface Place {
  id: string;
  name: string;
  public: boolean;
}

interface PlaceProps {
  place: Place;
  onChange: () => Promise<void>;
}

function PlaceMap({ id }: { id: string }): VNode {
  const { api } = useConsole();
  const areas = useLoad(async () => {
    const { area, outline } = await api.get<{ area: Area; outline?: GeoJsonObject }>(`admin/places/${id}`);
    return [{ ...area, geometry: area.geometry ?? outline }];
  });
  return <Loaded from={areas}>{(all) => <AreaMap areas={all} />}</Loaded>;
}

function ChangeDialog({ place, onChange }: PlaceProps): VNode {
  const { api } = useConsole();
  const { values, bind } = useFields({ name: place.name, public: place.public });
  const save = (): Promise<void> => api.request('PUT', `admin/places/${place.id}`, values).then(onChange);
  return (
    <Dialog title={place.name} confirm={t.save} onConfirm={save}>
      <TextField label={c.topics.name} required maxLength={200} {...bind('name')} />
      <Checkbox label={c.places.public} hint={c.places.publicHelp} {...bind('public')} />
    </Dialog>
  );
}

function PlaceLine({ place, onChange }: PlaceProps): VNode {
  const { api, may } = useConsole();
  const { id, name } = place;
  const remove = (): Promise<void> => api.request('DELETE', `admin/places/${id}`).then(onChange);
  const showMap = (): void =>
    openDialog(
      <Dialog title={name} isWide>
        <PlaceMap id={id} />
      </Dialog>,
    );
  const askToRemove = (): void =>
    openDialog(
      <Dialog title={filled(c.places.removeQuestion, { name })} confirm={t.remove} onConfirm={remove} isGrave>
        <p>{c.places.removeHelp}</p>
      </Dialog>,
    );
  return (
    <div class="line">
      <span class="meta">
        <span class="name">{name}</span>
        {!place.public && <Badge>{c.places.private}</Badge>}
      </span>
      <Actions>
        <Button class="small quiet" about={name} onPress={showMap}>
          {t.map}
        </Button>
        {may('admin') && (
          <>
            <Button
              class="small quiet"
              about={name}
              onPress={() => openDialog(<ChangeDialog place={place} onChange={onChange} />)}
            >
              {t.change}
            </Button>
            <Button class="small quiet" about={name} onPress={askToRemove}>
              {t.remove}
            </Button>
          </>
        )}
      </Actions>
    </div>
  );
}

function PlaceList(): VNode {
  const { api, may } = useConsole();
  const [search, setSearch] = useState('');
  const q = useSettled(search.trim()) || undefined;
  const places = usePages((cursor) => api.page<Place>('admin/places', { q, cursor, limit: 50 }), [q]);
  return (
    <>
      <Title text={c.places.title}>
        {may('admin') && (
          <a class="button primary" href={hrefOf('places', 'new')}>
            {c.places.new}
          </a>
        )}
      </Title>
      <div class="columns">
        <Card title={c.places.named}>
          <Hint>{c.places.help}</Hint>
          <TextField label={c.places.search} type="search" value={search} onChange={setSearch} />
          <Paged from={places} whenEmpty={<Empty>{c.places.none}</Empty>}>
            {(all) => all.map((place) => <PlaceLine key={place.id} place={place} onChange={places.reload} />)}
          </Paged>
        </Card>
        <CodeSets onChange={places.reload} />
      </div>
    </>
  );
}

export function Places({ path: [page] }: ViewProps): VNode {
  return useConsole().may('admin') && page === 'new' ? <NewPlace /> : <PlaceList />;
}
