import { Dictionary, DictionaryOrText, Flag, Nested, Prose, Text, Whole } from '../platform/input/fields';
import { Warnings } from '../platform/input/standard-fields';
import { LIMITS } from '../platform/limits';

const MOST_CODE_PROPERTIES = 12;
const MOST_COUNTRIES = 300;
const EXAMPLE_POLYGON = {
  type: 'Polygon',
  coordinates: [
    [
      [-1, 39],
      [0, 39],
      [0, 40],
      [-1, 40],
      [-1, 39],
    ],
  ],
};

function Countries(): PropertyDecorator {
  return Text(
    'The countries that the shapes lie in. An unexpected one means swapped coordinates or a wrong `crs`.',
    {
      list: MOST_COUNTRIES,
      example: ['ES'],
    },
  );
}

export class GeocodeInput {
  @Text('One of /capabilities/geocodeTypes. On the CAP topic, also any `valueName` of an agency.', {
    example: 'ISO2',
    aliases: ['geocodeType'],
  })
  type!: string;

  @Text('The code. Case does not matter.', { example: 'ES' })
  value!: string;
}

export class AreaInput {
  @Text('What to call the area.', { optional: true, example: 'Valencia coast' })
  name?: string;

  @Nested('A code. An area needs a code, a geometry or both.', GeocodeInput, {
    optional: true,
    plural: 'geocodes',
  })
  geocode?: GeocodeInput;

  @Nested('Several codes. Each becomes an area of its own, with this name and geometry.', GeocodeInput, {
    optional: true,
    list: LIMITS.notificationAreas,
    example: [],
  })
  geocodes?: GeocodeInput[];

  @DictionaryOrText(
    'Any GeoJSON geometry, bare or in a Feature or FeatureCollection, or WKT. In WGS 84, unless `crs` or `SRID=` names another system.',
    { optional: true, example: EXAMPLE_POLYGON },
  )
  geometry?: object | string;

  @Whole(
    "In an alert, an element's areas with the same number describe one place, and the finest of their shapes decides.",
    { optional: true, min: 0, max: LIMITS.notificationAreas },
  )
  group?: number;
}

export class GeocodeTypeView {
  @Text('The name of the code set.', { example: 'ISO2' })
  type!: string;

  @Prose('What its codes are.', { optional: true, example: 'Countries by their two-letter ISO 3166-1 code.' })
  description?: string;

  @Text('Where to read more.', {
    optional: true,
    example: 'https://en.wikipedia.org/wiki/ISO_3166-1_alpha-2',
  })
  reference?: string;

  @Flag('Whether its codes have shapes. Without them a code matches only other codes.', { example: true })
  hasShapes!: boolean;

  @Flag(
    'Whether an alert can pick people out by its codes: it has shapes, or people subscribe to its codes.',
    {
      example: true,
    },
  )
  usableInAlerts!: boolean;
}

export class BoundaryFileQuery {
  @Text("The property that holds each feature's name; `name` by default.", { optional: true })
  nameProperty?: string;

  @Text('The coordinate system of a file that names none, such as `EPSG:25830`.', { optional: true })
  crs?: string;

  @Text('The one layer to read, of a GeoPackage or a zip archive. By default, all.', { optional: true })
  layer?: string;
}

export class CodeSetQuery extends BoundaryFileQuery {
  @Text(
    "The property that holds each feature's code. Several are joined by `-`. By default, the feature's `id`.",
    {
      optional: true,
      list: MOST_CODE_PROPERTIES,
      example: ['code'],
    },
  )
  codeProperty?: string[];

  @Text('In place of `codeProperty`: the code with properties in braces, such as `{STATE}Z{ZONE}`.', {
    optional: true,
  })
  codeFormat?: string;

  @Flag('Add to the set, and keep the codes that are not in this file.', { optional: true })
  add?: boolean;

  @Text('What the codes are, for /capabilities/geocodeTypes.', { optional: true })
  description?: string;
}

export class CodeSetImportView {
  @Text('The name of the code set.', { example: 'PARCEL' })
  type!: string;

  @Whole('Distinct codes stored.', { example: 120 })
  codes!: number;

  @Whole('Features left out because they have no usable code or no geometry.', { example: 0 })
  skipped!: number;

  @Countries()
  countries!: string[];

  @Warnings()
  warnings!: string[];
}

export class FileColumnsView {
  @Text("The names of the first feature's properties.", { list: LIMITS.pageSize, example: ['code'] })
  properties!: string[];

  @Whole('How many features the file has.', { example: 120 })
  features!: number;
}

export class AliasImportView {
  @Text('The code set that the aliases point to.', { example: 'EMMA_ID' })
  type!: string;

  @Whole('Distinct aliases stored.', { example: 120 })
  aliases!: number;

  @Whole('Those of them that now have a shape.', { example: 120 })
  withShapes!: number;

  @Warnings()
  warnings!: string[];
}

export class ConvertedAreaView {
  @Text("The feature's name.", { optional: true, example: 'Lower field' })
  name?: string;

  @Dictionary('A GeoJSON geometry in WGS 84.', { example: EXAMPLE_POLYGON })
  geometry!: object;
}

export class ConvertedAreasView {
  @Nested('One for each feature, as a subscription or an alert takes them.', ConvertedAreaView, {
    list: LIMITS.notificationAreas,
  })
  areas!: ConvertedAreaView[];

  @Countries()
  countries!: string[];

  @Warnings()
  warnings!: string[];
}
