import { messageOf } from '../../platform/errors/caught';
import { LIMITS } from '../../platform/limits';
import { decodeText } from '../../platform/text/encoding';
import { JsonObject, parsingJson } from '../../platform/text/json';
import { inSlices } from '../../platform/time/steps';
import { alertElementOf, listOf, objectOf, objectsOf, scalarOf, withPolygons } from './cap-json';
import { Download, entryOf, faultyEntry, JsonReader, MissingShapes } from './listing';

const HTML_TEXTS = ['headline', 'description', 'instruction', 'contact'];
/** German in simple words. German readers would get it as a second warning. */
const EASY_GERMAN = 'DE-LS';
const AREA_ID = 'AreaId';

async function withPlainTexts(info: JsonObject): Promise<JsonObject> {
  const { convert } = await import('html-to-text');
  const plain = (html: unknown): string =>
    convert(scalarOf(html).slice(0, LIMITS.wordingLength).toWellFormed(), {
      wordwrap: false,
      preserveNewlines: true,
      limits: { maxDepth: LIMITS.jsonDepth },
      selectors: [
        { selector: 'a', options: { hideLinkHrefIfSameAsText: true } },
        { selector: 'img', format: 'skip' },
      ],
    });
  const sender = objectsOf(info.parameter).find(({ valueName }) => valueName === 'sender_langname');
  return {
    ...info,
    ...Object.fromEntries(HTML_TEXTS.map((name) => [name, plain(info[name])])),
    senderName: info.senderName ?? sender?.value,
  };
}

function areaIdsOf(area: JsonObject | undefined): string[] {
  return objectsOf(area?.geocode)
    .filter(({ valueName }) => valueName === AREA_ID)
    .flatMap(({ value }) => scalarOf(value).split(/[\s,]+/));
}

/** Only the first block's areas have ids. All features are the message's, so one that no area names goes to each. */
function areasOf(info: JsonObject, first: JsonObject, features: JsonObject[]): JsonObject[] {
  const [own, originals] = [objectsOf(info.area), objectsOf(first.area)];
  const areas = own.length > 0 ? own : [{}];
  const ids = areas.map((area, index) =>
    areaIdsOf(areaIdsOf(area).length === 0 && areas.length === originals.length ? originals[index] : area),
  );
  const named = new Set(ids.flat());
  return areas.flatMap((area, index) => {
    const geometries = features.flatMap(({ properties, geometry }) => {
      const id = scalarOf(objectOf(properties).areaId);
      return ids[index].includes(id) || !named.has(id) ? [geometry] : [];
    });
    const geocode = objectsOf(area.geocode).filter(({ valueName }) => valueName !== AREA_ID);
    return withPolygons({ ...area, geocode }, geometries);
  });
}

function verticesOf(areas: JsonObject[]): number {
  return areas
    .flatMap(({ polygon }) => listOf(polygon))
    .reduce<number>((sum, ring) => sum + scalarOf(ring).split(' ').length, 0);
}

async function withShapes(
  infos: JsonObject[],
  url: string,
  download: Download,
  warnings: string[],
): Promise<JsonObject[]> {
  const shapesUrl = new URL(url);
  shapesUrl.pathname = shapesUrl.pathname.replace(/(\.json)?$/, '.geojson');
  const json = await inSlices(parsingJson(decodeText(await download(shapesUrl.href)), 'The document'));
  const features = objectsOf(objectOf(json).features);
  const shaped: JsonObject[] = [];
  let vertices = 0;
  for (const info of infos) {
    const area = areasOf(info, infos[0], features);
    if (area.some(({ polygon }) => !polygon)) throw new Error('An area has no polygon in the file.');
    vertices += verticesOf(area);
    // Each language repeats the shapes. A warning for half the country must go out, if in fewer languages.
    if (vertices > LIMITS.vertices && shaped.length > 0) {
      warnings.push(
        `info: the shapes are too large to repeat, so only the first ${shaped.length} blocks were kept`,
      );
      break;
    }
    shaped.push({ ...info, area });
  }
  return shaped;
}

async function capOf(
  message: JsonObject,
  url: string,
  download: Download,
  warnings: string[],
): Promise<JsonObject> {
  const kept = objectsOf(message.info).filter(
    ({ language }, index) => index === 0 || language !== EASY_GERMAN,
  );
  const info = await Promise.all(kept.map(withPlainTexts));
  const isDrawn = info
    .flatMap(({ area }) => objectsOf(area))
    .some(({ polygon, circle }) => polygon ?? circle);
  if (isDrawn || info.length === 0) return { ...message, info };
  try {
    return { ...message, info: await withShapes(info, url, download, warnings) };
  } catch (cause) {
    throw new MissingShapes(`Its shapes cannot be read. ${messageOf(cause)}`, { cause });
  }
}

/** A message of Germany's civil protection. It has CAP's names, HTML in its texts, and its shapes in a file beside it. */
export const MOWAS_MESSAGE: JsonReader = {
  name: "a message in MoWaS's JSON",
  recognises: (json) => ['identifier', 'sender', 'msgType'].every((name) => name in objectOf(json)),
  list(json, { url }) {
    const message = objectOf(json);
    const entry = entryOf(message, scalarOf(message.identifier) || 'An alert', message.sent, {
      alert: async (warnings, download) => alertElementOf(await capOf(message, url, download, warnings)),
    });
    return { entries: [entry] };
  },
};

export const MOWAS_INDEX: JsonReader = {
  name: "an index in MoWaS's JSON",
  recognises: (json) =>
    Array.isArray(json) &&
    (json.length === 0 || objectsOf(json).some((item) => 'id' in item && 'version' in item)),
  list(json, { url, messagesUrl = new URL('../warnings/', url).href }) {
    const entries = listOf(json).map((item) => {
      const { id, startDate } = objectOf(item);
      if (!scalarOf(id)) return faultyEntry('An entry', 'It has no id.');
      const link = `${messagesUrl.replace(/\/$/, '')}/${encodeURIComponent(scalarOf(id))}.json`;
      return entryOf(item, link, startDate, { link });
    });
    return { entries };
  },
};
