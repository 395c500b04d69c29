import type { JsonObject } from '../../platform/text/json';
import { alertElementOf, listOf, objectOf, objectsOf, scalarOf, withPolygons } from './cap-json';
import { Entry, entryOf, JsonReader } from './listing';

const OF_ALERT = ['sender', 'sent', 'status', 'source', 'code', 'note'];
const OF_INFO = [
  ...['language', 'category', 'event', 'urgency', 'severity', 'certainty', 'effective', 'onset', 'expires'],
  ...['senderName', 'headline', 'description', 'instruction', 'web'],
];

function picked(properties: JsonObject, names: string[]): JsonObject {
  return Object.fromEntries(names.map((name) => [name, properties[name]]));
}

function pairsOf(valuesByName: unknown): JsonObject[] {
  return Object.entries(objectOf(valuesByName)).flatMap(([valueName, values]) =>
    listOf(values).map((value) => ({ valueName, value })),
  );
}

function capOf({ properties: given, geometry }: JsonObject): JsonObject {
  const properties = objectOf(given);
  const parameters = objectOf(properties.parameters);
  const eventEndingTime = listOf(parameters.eventEndingTime).at(0) ?? properties.ends;
  return {
    ...picked(properties, OF_ALERT),
    identifier: properties.id,
    msgType: properties.messageType,
    // Older responses have no scope.
    scope: properties.scope ?? 'Public',
    references: objectsOf(properties.references).map(({ sender, identifier, sent }) =>
      [sender, identifier, sent].map(scalarOf).join(','),
    ),
    info: {
      ...picked(properties, OF_INFO),
      responseType: properties.response,
      eventCode: pairsOf(properties.eventCode),
      parameter: pairsOf({ ...parameters, eventEndingTime }),
      area: withPolygons({ areaDesc: properties.areaDesc, geocode: pairsOf(properties.geocode) }, [geometry]),
    },
  };
}

function isAlert(feature: unknown): boolean {
  return 'messageType' in objectOf(objectOf(feature).properties);
}

function entryOfFeature(feature: unknown): Entry {
  const { id, sent } = objectOf(objectOf(feature).properties);
  return entryOf(feature, scalarOf(id) || 'An alert', sent, {
    alert: () => alertElementOf(capOf(objectOf(feature))),
  });
}

/** A mirror's pages name the agency's own server, so only the query is taken from a link that leads away. */
function nextPageOf(pagination: unknown, url: string): string | undefined {
  const link = scalarOf(objectOf(pagination).next);
  if (!link || !URL.canParse(link, url)) return link || undefined;
  const next = new URL(link, url);
  return next.origin === new URL(url).origin ? next.href : new URL(next.search, url).href;
}

/** The GeoJSON of the US National Weather Service: a page of alerts, or one alert. */
export const NWS_JSON: JsonReader = {
  name: "the National Weather Service's JSON",
  recognises(json) {
    const { features } = objectOf(json);
    return Array.isArray(features) ? features.length === 0 || features.some(isAlert) : isAlert(json);
  },
  list(json, { url }) {
    const { features = json, pagination } = objectOf(json);
    const entries = listOf(features).map(entryOfFeature);
    // The last page with alerts may still link to an empty one, and that to a further one.
    return { entries, next: entries.length > 0 ? nextPageOf(pagination, url) : undefined };
  },
};
