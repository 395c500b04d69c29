import type { Geometry, Position } from 'geojson';
import type { VNode } from 'preact';
import { useLayoutEffect, useState } from 'preact/hooks';
import { Actions, Button } from '../kit/buttons.js';
import { Mistake } from '../kit/errors.js';
import { useFormCheck } from '../kit/form.js';
import { Hint } from '../kit/layout.js';
import { t } from '../words/language.js';
import { polygonOf, positionAt } from './shapes.js';
import type { WorldMap } from './world-map.js';

const NEAR_PIXELS = 12;
const LONGEST_EDGE_DEGREES = 2;

/** A line that is straight on the map is bent in degrees, by which the server matches. Short edges agree. */
function stepsAlong(from: L.LatLng, to: L.LatLng): Position[] {
  const { SphericalMercator } = L.Projection;
  const [start, end] = [SphericalMercator.project(from), SphericalMercator.project(to)];
  const span = Math.max(Math.abs(to.lat - from.lat), Math.abs(to.lng - from.lng));
  const count = Math.ceil(span / LONGEST_EDGE_DEGREES);
  return Array.from({ length: count }, (_, step) => {
    const { lng, lat } = SphericalMercator.unproject(start.add(end.subtract(start).multiplyBy(step / count)));
    return positionAt(lng, lat);
  });
}

interface SketchProps {
  map?: WorldMap;
  isActive: boolean;
  onDone: (shape: Geometry) => void;
}

/** Draws one polygon at a time: by clicks or taps, or with the arrow keys and Enter. */
export function Sketch({ map, isActive, onDone }: SketchProps): VNode {
  const [corners, setCorners] = useState<L.LatLng[]>([]);
  useFormCheck(() => {
    if (corners.length > 0) throw new Mistake(t.unfinishedArea);
  });
  const undo = (): void => setCorners(corners.slice(0, -1));
  const finish = (): void => {
    if (corners.length < 3) throw new Mistake(t.threeCorners);
    setCorners([]);
    onDone(polygonOf(corners.flatMap((from, at) => stepsAlong(from, corners[(at + 1) % corners.length]))));
  };

  useLayoutEffect(() => {
    if (!map || !isActive) return undefined;
    const { leaflet } = map;
    const place = (corner: L.LatLng): void => {
      const pixel = leaflet.latLngToContainerPoint(corner);
      const isOn = (other?: L.LatLng): boolean =>
        other !== undefined && leaflet.latLngToContainerPoint(other).distanceTo(pixel) < NEAR_PIXELS;
      if (!isOn(corners.at(0)) && !isOn(corners.at(-1))) setCorners([...corners, corner]);
      else if (corners.length >= 3) finish();
    };
    const handlers: L.LeafletEventHandlerFnMap = {
      click: ({ latlng }) => place(latlng),
      keydown: ({ originalEvent: { key } }) => {
        if (key === 'Enter') place(leaflet.getCenter());
        if (key === 'Backspace') undo();
      },
    };
    leaflet.doubleClickZoom.disable();
    leaflet.on(handlers);
    return () => void leaflet.off(handlers);
  });
  useLayoutEffect(() => {
    if (!map || corners.length === 0) return undefined;
    const outline = L.layerGroup([
      L.polygon(corners, { className: 'area sketch', interactive: false }),
      ...corners.map((at) => L.circleMarker(at, { className: 'corner', radius: 5, interactive: false })),
    ]).addTo(map.leaflet);
    return () => void outline.remove();
  }, [map, corners]);

  return (
    <div class="stack tight">
      <Hint>{t.drawHelp}</Hint>
      <Actions>
        <Button class="small" onPress={finish}>
          {t.finishShape}
        </Button>
        <Button class="small quiet" onPress={undo}>
          {t.undoCorner}
        </Button>
        <span class="hint" role="status">
          {corners.length > 0 && `${t.corners}: ${corners.length}`}
        </span>
      </Actions>
    </div>
  );
}
