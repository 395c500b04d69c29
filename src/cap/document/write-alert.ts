import type { Position } from 'geojson';
import { mapInSteps, Steps } from '../../platform/time/steps';
import { branch, leaf, Markup, xmlDocument } from '../../xml/write-xml';
import { CAP_1_2, CapAlert, CapArea, CapInfo, CapPair, CapResource } from './cap-alert';
import { OutputLength } from './output-length';

/** Never with an exponent. */
function decimal(value: number): string {
  return String(value).includes('e') ? value.toFixed(12) : String(value);
}

function pointOf([longitude, latitude]: Position): string {
  return `${decimal(latitude)},${decimal(longitude)}`;
}

function leaves(name: string, texts: readonly string[]): Markup {
  return texts.flatMap((text) => leaf(name, text));
}

/** The schema fixes the order, which is that of `names`. */
function fields<Name extends string>(holder: Partial<Record<Name, string>>, ...names: Name[]): Markup {
  return names.flatMap((name) => leaf(name, holder[name]));
}

function pairs(name: string, given: CapPair[]): Markup {
  return given.flatMap((pair) => branch(name, {}, [fields(pair, 'valueName', 'value')]));
}

function writeResource(resource: CapResource): Markup {
  return branch('resource', {}, [
    fields(resource, 'resourceDesc', 'mimeType', 'size', 'uri', 'derefUri', 'digest'),
  ]);
}

function writeArea(area: CapArea): Markup {
  return branch('area', {}, [
    fields(area, 'areaDesc'),
    leaves(
      'polygon',
      area.polygons.map((ring) => ring.map(pointOf).join(' ')),
    ),
    leaves(
      'circle',
      area.circles.map(({ centre, radiusKm }) => `${pointOf(centre)} ${decimal(radiusKm)}`),
    ),
    pairs('geocode', area.geocodes),
    fields(area, 'altitude', 'ceiling'),
  ]);
}

function writeInfo(info: CapInfo): Markup {
  return branch('info', {}, [
    fields(info, 'language'),
    leaves('category', info.categories),
    fields(info, 'event'),
    leaves('responseType', info.responseTypes),
    fields(info, 'urgency', 'severity', 'certainty', 'audience'),
    pairs('eventCode', info.eventCodes),
    fields(
      info,
      'effective',
      'onset',
      'expires',
      'senderName',
      'headline',
      'description',
      'instruction',
      'web',
      'contact',
    ),
    pairs('parameter', info.parameters),
    info.resources.flatMap(writeResource),
    info.areas.flatMap(writeArea),
  ]);
}

export function* writeAlert(alert: CapAlert): Steps<string> {
  const length = new OutputLength();
  const infos = yield* mapInSteps(alert.infos, (info) => {
    const lines = writeInfo(info);
    length.add(lines);
    // As one line, indented already, so that the lines of all blocks are not copied once more.
    return lines.join('\n  ');
  });
  const references = alert.references.map(({ sender, identifier, sent }) =>
    sent ? `${sender},${identifier},${sent}` : identifier,
  );
  return xmlDocument(
    branch('alert', { xmlns: CAP_1_2 }, [
      fields(
        alert,
        'identifier',
        'sender',
        'sent',
        'status',
        'msgType',
        'source',
        'scope',
        'restriction',
        'addresses',
      ),
      leaves('code', alert.codes),
      fields(alert, 'note'),
      leaf('references', references.join(' ') || undefined),
      fields(alert, 'incidents'),
      infos,
    ]),
  );
}
