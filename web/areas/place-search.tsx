import type { GeoJsonObject } from 'geojson';
import type { VNode } from 'preact';
import { useRef, useState } from 'preact/hooks';
import { type Api, withQuery } from '../api/client.js';
import type { Area } from '../api/shapes.js';
import { Button } from '../kit/buttons.js';
import { ErrorNotice, Mistake } from '../kit/errors.js';
import { Select, TextField } from '../kit/fields.js';
import { useFormCheck } from '../kit/form.js';
import { Hint, WebLink } from '../kit/layout.js';
import { useLoad, useSettled } from '../kit/load.js';
import { filled, t } from '../words/language.js';
import { countryName } from './names.js';
import { circleAround, rememberOutline } from './shapes.js';

const RADII_KM = ['2', '5', '10', '25', '50'];
/** So few named places are all shown before anything is typed. */
const MOST_PLACES = 8;
const MOST_TOWNS = 6;

interface Place {
  id: string;
  name: string;
}

interface Town {
  id: number;
  name: string;
  country: string;
  region?: string;
  longitude: number;
  latitude: number;
  landmark?: { name: string; km: number };
}

interface SearchProps {
  api: Api;
  onAdd: (areas: Area[]) => void;
  /** Its towns come first. */
  homeCountry?: string;
  /** Also offers the places that are not public. */
  isForOperator?: boolean;
}

function whereIs({ country, region, landmark }: Town): string {
  const near = landmark && filled(t.placeSearch.distance, { km: landmark.km, town: landmark.name });
  return [near, region, countryName(country)].filter(Boolean).join(', ');
}

/** Finds the operator's named places, and towns. A town becomes a circle. */
export function PlaceSearch({ api, onAdd, homeCountry, isForOperator }: SearchProps): VNode {
  const [typed, setTyped] = useState('');
  const [radius, setRadius] = useState('5');
  const input = useRef<HTMLInputElement>(null);
  const wanted = useSettled(typed.trim());
  const path = isForOperator ? 'admin/places' : 'places';
  const search = useLoad(async () => {
    const [places, towns] = await Promise.all([
      api.get<Place[]>(withQuery(path, { q: wanted || undefined, limit: MOST_PLACES + 1 })),
      /^.{2}/u.test(wanted) ? api.get<Town[]>(withQuery('towns', { q: wanted, country: homeCountry })) : [],
    ]);
    const isTooMany = !wanted && places.length > MOST_PLACES;
    return {
      wanted,
      places: isTooMany ? [] : places.slice(0, MOST_PLACES),
      towns: towns.slice(0, MOST_TOWNS),
    };
  }, [wanted]);
  // A name that was only typed would leave the form with no area, which means everywhere.
  useFormCheck(() => {
    if (typed.trim()) throw new Mistake(t.placeSearch.unchosen, 'place');
  });

  const add = (area: Area): void => {
    onAdd([area]);
    if (!typed) return;
    setTyped('');
    input.current?.focus();
  };
  const addPlace = async ({ id }: Place): Promise<void> => {
    const { area, outline } = await api.get<{ area: Area; outline?: GeoJsonObject }>(`${path}/${id}`);
    if (area.geocode && outline) rememberOutline(area.geocode, outline);
    add(area);
  };
  const addTown = ({ name, longitude, latitude }: Town): void =>
    add({ name: `${name} (${radius} km)`, geometry: circleAround([longitude, latitude], Number(radius)) });

  const { places = [], towns = [], wanted: answered = '' } = search.value ?? {};
  const count = places.length + towns.length;
  return (
    <div
      class="stack tight"
      onKeyDown={(event) => event.key === 'Enter' && event.target === input.current && event.preventDefault()}
    >
      <TextField
        ref={input}
        type="search"
        label={t.placeSearch.label}
        path="place"
        value={typed}
        onChange={setTyped}
        maxLength={100}
        autocomplete="off"
        spellcheck={false}
      />
      <ErrorNotice error={search.error} />
      <p class={count > 0 || answered.length < 2 ? 'unseen' : 'hint'} role="status">
        {answered.length >= 2 && (count > 0 ? filled(t.placeSearch.found, { count }) : t.placeSearch.nothing)}
      </p>
      {towns.length > 0 && (
        <Select
          label={t.placeSearch.radius}
          options={RADII_KM.map((km) => [km, `${km} km`])}
          value={radius}
          onChange={setRadius}
        />
      )}
      {count > 0 && (
        <ul class={answered ? 'found' : 'found offered'}>
          {places.map((place) => (
            <li key={place.id}>
              <Button onPress={() => addPlace(place)}>{place.name}</Button>
            </li>
          ))}
          {towns.map((town) => (
            <li key={town.id}>
              <Button onPress={() => addTown(town)}>
                {town.name} <span class="hint">{whereIs(town)}</span>
              </Button>
            </li>
          ))}
        </ul>
      )}
      {towns.length > 0 && (
        <Hint>
          {t.placeSearch.credit} <WebLink url="https://www.geonames.org/" text="GeoNames" /> (CC BY 4.0)
        </Hint>
      )}
    </div>
  );
}
