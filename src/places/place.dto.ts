import { AreaInput, GeocodeInput } from '../geocodes/geocode.dto';
import { PageQuery } from '../platform/http/answers';
import { Dictionary, DictionaryOrText, Flag, Nested, Scalar, Text, Whole } from '../platform/input/fields';
import { Identifier } from '../platform/input/standard-fields';
import { PLACE_LIMITS } from './limits';

const REQUENA = 2511930;

export class PlaceInput {
  @Text("What people call it. A new place from a town has the town's name by default.", {
    optional: true,
    example: 'Requena',
  })
  name?: string;

  @Flag('Whether anybody may see and choose it. True by default. If false, only operators may.', {
    optional: true,
    example: true,
  })
  public?: boolean;

  @DictionaryOrText('Its shape, as GeoJSON or WKT. Give this or `townId`.', { optional: true })
  geometry?: object | string;

  @Whole('A town from /towns, around which the place is a circle.', { optional: true, example: REQUENA })
  townId?: number;

  @Whole("The circle's radius.", { optional: true, min: 1, max: PLACE_LIMITS.radiusKm, example: 5 })
  radiusKm?: number;
}

export class CodeSetPlacesInput {
  @Text('An imported code set. Each of its codes that has a name becomes a place.', { example: 'VILLAGES' })
  type!: string;

  @Flag('Whether anybody may see these names and shapes. False by default, since a set may be private.', {
    optional: true,
    example: false,
  })
  public?: boolean;
}

export class CodeSetPlacesView {
  @Whole('How many places the set now has.', { example: 12 })
  places!: number;
}

export class PlaceQuery extends PageQuery {
  @Text('Part of the name, in any case and with or without accents.', { optional: true })
  q?: string;
}

export class PlaceSummary {
  @Identifier("The place's id.")
  id!: string;

  @Text('What people call it.', { example: 'Requena' })
  name!: string;

  @Flag('Whether anybody may see and choose it.', { example: true })
  public!: boolean;

  @Nested('The code that it stands for, if it came from a code set.', GeocodeInput, { optional: true })
  geocode?: GeocodeInput;
}

export class PlaceView extends PlaceSummary {
  @Nested('What to put in the `areas` of a subscription or an alert.', AreaInput)
  area!: AreaInput;

  @Dictionary("A code's shape, to show on a map. Left out if it is very large.", { optional: true })
  outline?: object;
}

export class TownQuery {
  @Text("The beginning of a word of the town's name, in any case and with or without accents.", {
    example: 'requena',
    pattern: [/^.{2}/u, 'have at least two characters'],
  })
  q!: string;

  @Text('The country whose towns come first; DEFAULT_COUNTRY by default.', { optional: true })
  country?: string;
}

class LandmarkView {
  @Text('Its name.', { example: 'Valencia' })
  name!: string;

  @Whole('How far away it is.', { example: 62 })
  km!: number;
}

export class TownView {
  @Whole("GeoNames' id.", { example: REQUENA })
  id!: number;

  @Text('Its name.', { example: 'Requena' })
  name!: string;

  @Text('Its country, in two letters.', { example: 'ES' })
  country!: string;

  @Text('Its state, where states have well-known letters.', { optional: true })
  region?: string;

  @Scalar('In WGS 84.', { example: -1.1004 })
  longitude!: number;

  @Scalar('In WGS 84.', { example: 39.4883 })
  latitude!: number;

  @Whole('How many live there, or 0 if that is not known.', { example: 21278 })
  population!: number;

  @Nested('A much larger town nearby, which tells it from its namesakes.', LandmarkView, { optional: true })
  landmark?: LandmarkView;
}
