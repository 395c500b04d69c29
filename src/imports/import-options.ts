import { unknownTopic } from '../capabilities/topics.service';
import { type ConsumerDefaults, DEFAULT_CATEGORY } from '../consumers/consumer-defaults';
import { invalid, invalidFields } from '../platform/errors/problem';
import { foldCase } from '../platform/text/fold';
import type { Language } from '../rendering/languages';
import type { ImportQuery } from './import.dto';
import { Faults } from './rows/faults';
import { readProfileTexts } from './rows/profile-values';

export interface ImportOptions {
  /** What a new person gets where their row says nothing. People who are already there keep what they have. */
  defaults: { category: string; country?: string; language: Language; timeZone: string };
  /** The country that the query named, which weighs more than the setting. */
  country?: string;
  topic?: string;
  group?: string;
  /** The list that the file is the whole of. */
  list?: string;
  /** Every topic's name, by its id. */
  topicNames: Map<string, string>;
  dryRun: boolean;
  force: boolean;
  overwrite: boolean;
}

export function readOptions(
  query: ImportQuery,
  settings: ConsumerDefaults,
  topicNames: Map<string, string>,
): ImportOptions {
  const { topic, group, sync, dryRun = false, force = false, overwrite = false } = query;
  const { category, timeZone, country, language } = query;
  const faults = new Faults();
  const texts = { category, timeZone, countryCode: country, languageCode: language };
  const given = readProfileTexts(texts, (field) => field.replace(/Code$/, ''), faults);
  if (faults.all.length > 0)
    throw invalidFields(
      faults.all.map((fault) => fault.split(/: (.*)/s)).map(([path, detail]) => ({ path, detail })),
    );
  if (topic && ![...topicNames.values()].includes(topic)) throw unknownTopic(topic, 'topic');
  if (force && !sync) throw invalid('force', 'has a meaning only with sync');
  return {
    topic,
    topicNames,
    group,
    dryRun,
    force,
    overwrite,
    list: sync && foldCase(sync),
    country: given.country,
    defaults: {
      category: DEFAULT_CATEGORY,
      country: settings.country,
      language: settings.language,
      timeZone: settings.timeZone,
      ...given,
    },
  };
}
