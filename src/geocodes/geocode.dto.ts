import { Dictionary, Flag, Nested, Prose, Text, Whole } from '../platform/input/fields';
import { Warnings } from '../platform/input/standard-fields';
import { LIMITS } from '../platform/limits';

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

  @Dictionary('Any GeoJSON geometry in WGS 84, bare or in a Feature or FeatureCollection.', {
    optional: true,
    example: {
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
    },
  })
  geometry?: object;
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

export class CodeSetQuery {
  @Text("The property that holds each feature's code. By default, the feature's `id`.", {
    optional: true,
    example: 'code',
  })
  codeProperty?: string;

  @Text("The property that holds each feature's name, for messages; `name` by default.", { optional: true })
  nameProperty?: string;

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

  @Warnings()
  warnings!: string[];
}
