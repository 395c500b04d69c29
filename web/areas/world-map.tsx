import type { FeatureCollection, GeoJsonObject, Geometry } from 'geojson';
import type { VNode } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import type * as TopoJson from 'topojson-client';
import { Api } from '../api/client.js';
import type { Area } from '../api/shapes.js';
import { Button } from '../kit/buttons.js';
import { WebLink } from '../kit/layout.js';
import { Loaded, useLoad } from '../kit/load.js';
import { t } from '../words/language.js';
import { drawable, outlineOf, withLines } from './shapes.js';

declare const topojson: typeof TopoJson;

interface WorldFile {
  tiles?: { url: string; attribution?: string; attributionUrl?: string };
  borders: Parameters<typeof topojson.feature>[0];
}

type Countries = FeatureCollection<Geometry, { codes: string[] }>;

export interface World extends Pick<WorldFile, 'tiles'> {
  countries: Countries;
}

let known: World | undefined;

async function loadWorld(): Promise<World> {
  if (known) return known;
  const { tiles, borders } = await new Api().get<WorldFile>('assets/map/world.json');
  const countries = topojson.feature(borders, borders.objects.countries) as Countries;
  // The atlas is drawn on a sphere, where -180° and 180° are one place.
  const seamless = withLines(countries, (line) => line.map(([x, y]) => [x === -180 ? 180 : x, y]));
  return (known = { tiles, countries: drawable(seamless) });
}

/** Shows areas over the countries' borders, and over the operator's tiles if there are any. */
export class WorldMap {
  readonly leaflet: L.Map;
  private readonly shown = L.featureGroup();
  private readonly resizes = new ResizeObserver(() => this.fit());
  /** Leaflet can fit a view only to an element that is on the page. */
  private wanted?: L.LatLngBounds;

  constructor(
    private readonly canvas: HTMLElement,
    private readonly world: World,
    homeCountry?: string,
  ) {
    const { tiles, countries } = world;
    const options = { zoomControl: false, attributionControl: false, scrollWheelZoom: false, zoomSnap: 0.5 };
    const map = L.map(this.canvas, { ...options, minZoom: 1, maxZoom: 18, zoomAnimation: false });
    this.leaflet = map.setView([45, 10], 3);
    // The borders lie under the tiles, so that the map is still of use when their server is not.
    map.createPane('borders').style.zIndex = '100';
    L.geoJSON(countries, { pane: 'borders', interactive: false, style: { className: 'land' } }).addTo(map);
    // Tile servers ask who embeds them, and the pages otherwise tell nobody.
    if (tiles) L.tileLayer(tiles.url, { referrerPolicy: 'origin' }).addTo(map);
    L.control.scale({ imperial: false }).addTo(map);
    this.shown.addTo(map);
    // Until the map is chosen, the wheel scrolls the page.
    this.canvas.onfocus = () => map.scrollWheelZoom.enable();
    this.canvas.onblur = () => map.scrollWheelZoom.disable();

    const home = this.country(homeCountry);
    if (home) this.wanted = mainlandOf(home);
    this.resizes.observe(this.canvas);
  }

  remove(): void {
    this.resizes.disconnect();
    this.leaflet.remove();
  }

  /** Of areas that are only codes, it can draw the countries and the named places. */
  show(areas: Area[], { reframe = true } = {}): void {
    this.shown.clearLayers();
    const boxes = areas.flatMap((area) => {
      const [geometry, { geocode }] = [outlineOf(area), area];
      const country = /^ISO[23]$/.test(geocode?.type ?? '') ? this.country(geocode?.value) : undefined;
      const shape = geometry ? drawable(geometry) : country;
      if (!shape) return [];
      const layer = layerOf(shape).addTo(this.shown);
      return country && !geometry ? mainlandOf(country) : layer.getBounds();
    });
    const drawn = boxes.filter((box) => box.isValid());
    if (!reframe || drawn.length === 0) return;
    this.wanted = drawn.reduce((all, box) => all.extend(box));
    this.fit();
  }

  private country(code = ''): Geometry | undefined {
    return this.world.countries.features.find(({ properties }) =>
      properties.codes.includes(code.toUpperCase()),
    )?.geometry;
  }

  private fit(): void {
    if (!this.canvas.clientWidth) return;
    this.leaflet.invalidateSize();
    // Closer than this, a map of borders alone is blank.
    const maxZoom = this.world.tiles ? 16 : 6;
    if (this.wanted) this.leaflet.fitBounds(this.wanted, { padding: [32, 32], maxZoom, animate: false });
    this.wanted = undefined;
  }
}

function layerOf(shape: GeoJsonObject): L.GeoJSON {
  const style = { className: 'area', interactive: false };
  return L.geoJSON(shape, {
    ...style,
    style,
    pointToLayer: (_, at) => L.circleMarker(at, { ...style, radius: 6 }),
  });
}

/** Far islands would put half the globe in view. */
function mainlandOf(country: Geometry): L.LatLngBounds {
  if (country.type !== 'MultiPolygon') return layerOf(country).getBounds();
  const largest = country.coordinates.reduce((a, b) => (a[0].length >= b[0].length ? a : b));
  return L.latLngBounds(largest[0].map(([longitude, latitude]) => [latitude, longitude]));
}

interface MapProps {
  areas: Area[];
  /** In view while there is no area. */
  homeCountry?: string;
  isDrawing?: boolean;
  /** Gets the map once it is on the page. Whoever takes it also decides when the view moves. */
  onReady?: (map: WorldMap) => void;
}

function Canvas({ world, areas, homeCountry, isDrawing, onReady }: MapProps & { world: World }): VNode {
  const [canvas, map] = [useRef<HTMLDivElement>(null), useRef<WorldMap>(null)];
  useLayoutEffect(() => {
    if (!canvas.current) return undefined;
    const made = (map.current = new WorldMap(canvas.current, world, homeCountry));
    made.show(areas);
    onReady?.(made);
    return () => made.remove();
  }, []);
  // A live view reads the same areas again and again, which must not undo the reader's zoom.
  const shapes = onReady ? areas : JSON.stringify(areas);
  useLayoutEffect(() => map.current?.show(areas, { reframe: !onReady }), [shapes]);
  const { attribution = 'Natural Earth', attributionUrl } = world.tiles ?? {};
  return (
    <div class={isDrawing ? 'map drawing' : 'map'}>
      <div ref={canvas} class="canvas" role="application" aria-label={t.map} />
      <div class="zoom">
        <Button label={t.zoomIn} onPress={() => map.current?.leaflet.zoomIn()}>
          +
        </Button>
        <Button label={t.zoomOut} onPress={() => map.current?.leaflet.zoomOut()}>
          −
        </Button>
      </div>
      <span class="credit">
        {attributionUrl ? <WebLink url={attributionUrl} text={attribution} /> : attribution}
      </span>
    </div>
  );
}

export function AreaMap(props: MapProps): VNode {
  return <Loaded from={useLoad(loadWorld)}>{(world) => <Canvas world={world} {...props} />}</Loaded>;
}
