import { PRODUCER_ID } from '../../auth/producer.entity';
import { CAP_TOPIC } from '../../geocodes/areas';
import { Ignores } from '../../platform/input/field-registry';
import { Choice, Dictionary, Flag, Moment, Nested, Prose, Text, Whole } from '../../platform/input/fields';
import { Identifier, TopicName } from '../../platform/input/standard-fields';
import { LIMITS } from '../../platform/limits';
import type { JsonObject } from '../../platform/text/json';
import { CAP_LIMITS } from '../cap-limits';
import { PRESETS } from '../presets/presets';
import { HEALTHS, type Health } from './health';
import { CONTACT } from './source.settings';

export const DEFAULT_INTERVAL_SECONDS = 60;
export const MOST_FAILURES_SHOWN = 20;

function Url(description: string, example?: string): PropertyDecorator {
  return Text(description, { optional: true, example, maxLength: LIMITS.addressLength });
}

export class SourceUrls {
  @Url('A second list to poll, of cancellations.')
  cancels?: string;

  @Url('Under which the shapes of zones are.')
  zones?: string;

  @Url('Under which the messages are, if the index gives only their ids.')
  messages?: string;

  @Url('The file with the shapes of the geocodes.')
  geocodes?: string;

  @Url("The file with the geocodes' aliases.")
  aliases?: string;

  @Url('The listing in which the newest editions of those two are found.')
  listing?: string;

  @Url("Under which the listing's files are.")
  files?: string;
}

@Ignores(
  'id',
  'name',
  'health',
  'explanation',
  'effectiveUrls',
  'headerNames',
  'unplaced',
  'shapesError',
  'termsUrl',
  'warnings',
  'createdAt',
  'lastPolledAt',
  'lastSuccessAt',
  'lastError',
  'lastErrorAt',
  'failures',
  'alertsTaken',
  'failedEntries',
)
export class SourceInput {
  @Choice('The agency whose feed it is. Without a preset, `url` is required.', PRESETS.map(({ id }) => id), {
    optional: true,
  })
  preset?: string;

  @Text("One of the preset's regions, by its id, name or ISO code.", { optional: true, example: 'AL' })
  region?: string;

  @Url(
    "An index, an archive or a list of alerts, or one alert; the preset's feed by default.",
    'https://alerts.example.org/cap.atom',
  )
  url?: string;

  @Url("Stands in for the host of each of the preset's URLs.", 'https://mirror.example.org')
  mirror?: string;

  @Nested("In place of the preset's other URLs.", SourceUrls, { optional: true })
  urls?: SourceUrls;

  @Text('An e-mail address or URL for the User-Agent; SOURCE_CONTACT by default.', {
    optional: true,
    pattern: CONTACT,
  })
  contact?: string;

  @Dictionary('Request headers, sent only to the origin of `url`. Their values are never shown.', {
    optional: true,
  })
  headers?: JsonObject;

  @Flag('Whether an alert that is no longer listed has ended; as the preset says, or else false.', {
    optional: true,
  })
  fullState?: boolean;

  @Text("The producer that its alerts are published as; the preset or the URL's host name by default.", {
    optional: true,
    example: 'weather-service',
    pattern: PRODUCER_ID,
  })
  producerId?: string;

  @TopicName('The topic to publish to; the built-in CAP topic by default.', {
    optional: true,
    example: CAP_TOPIC,
  })
  topic?: string;

  @Whole(`The pause between polls; ${DEFAULT_INTERVAL_SECONDS} by default.`, {
    optional: true,
    min: 1,
    max: 86_400,
    example: DEFAULT_INTERVAL_SECONDS,
  })
  intervalSeconds?: number;

  @Flag('Whether it is polled; true by default.', { optional: true, example: true })
  enabled?: boolean;
}

export class FailedEntryView {
  @Text("The entry's link, or the alert's identifier.", { example: 'https://alerts.example.org/41.xml' })
  entry!: string;

  @Prose('Why it was not taken.', { example: 'The server answered 404.' })
  error!: string;
}

export class SourceView extends SourceInput {
  @Identifier("The source's id.")
  id!: string;

  @Text('Its preset and region, or else its host and path.', {
    example: 'nws AL',
    maxLength: LIMITS.addressLength,
  })
  name!: string;

  @Choice('How it is doing.', HEALTHS, { example: 'ok' })
  health!: Health;

  @Prose('What that means, and why.', { example: 'Warnings arrive.' })
  explanation!: string;

  @Nested('The other URLs that it reads.', SourceUrls)
  effectiveUrls!: SourceUrls;

  @Text('The names of its `headers`.', { list: CAP_LIMITS.sourceHeaders, example: [] })
  headerNames!: string[];

  @Whole('Its alerts in force with an area that has no shape.', { example: 0 })
  unplaced!: number;

  @Prose('Why shapes cannot be downloaded at present.', { optional: true })
  shapesError?: string;

  @Text("Where to find the agency's terms of use.", { optional: true })
  termsUrl?: string;

  @Prose('What is amiss in the set-up.', { list: MOST_FAILURES_SHOWN, example: [] })
  warnings!: string[];

  @Moment('When it was registered.')
  createdAt!: Date;

  @Moment('When the last poll ended.', { optional: true })
  lastPolledAt?: Date;

  @Moment('When the URL was last read, or found unchanged.', { optional: true })
  lastSuccessAt?: Date;

  @Prose('The last fault, of the source or of an entry. It stays after a success.', {
    optional: true,
    example: 'The server answered 503.',
  })
  lastError?: string;

  @Moment('When that was.', { optional: true })
  lastErrorAt?: Date;

  @Whole('Polls that have failed in a row.', { example: 0 })
  failures!: number;

  @Whole('New alerts that it has brought.', { example: 12 })
  alertsTaken!: number;

  @Nested(
    `Up to ${MOST_FAILURES_SHOWN} of the listed entries that could not be taken. They are tried again.`,
    FailedEntryView,
    { list: MOST_FAILURES_SHOWN },
  )
  failedEntries!: FailedEntryView[];
}

export class RegionView {
  @Text('What `region` takes.', { example: 'germany' })
  id!: string;

  @Text('Its name, which `region` takes too.', { example: 'Germany' })
  name!: string;

  @Text("A country's ISO code, which `region` takes too.", { optional: true, example: 'DE' })
  code?: string;
}

export class PresetView {
  @Text('What `preset` takes.', { example: 'meteoalarm' })
  id!: string;

  @Text('The agency.', { example: 'MeteoAlarm (Europe)' })
  name!: string;

  @Text("Its country's ISO code. Without one, each region is a country.", { optional: true })
  country?: string;

  @Nested('Empty if the feed is not divided.', RegionView, { list: LIMITS.pageSize })
  regions!: RegionView[];

  @Flag('Whether a source must name a region.', { example: true })
  needsRegion!: boolean;

  @Flag('Whether an alert that is no longer listed has ended.', { example: true })
  fullState!: boolean;

  @Text('Whom its messages credit.', { example: 'EUMETNET – MeteoAlarm' })
  credit!: string;

  @Text("Where to find the agency's terms of use.", { example: 'https://example.org/terms' })
  termsUrl!: string;
}
