import { Injectable } from '@nestjs/common';
import { traitsOf } from '../../channel-types/channel-types';
import { ProviderStates } from '../../delivery/provider-states';
import { grouped } from '../../platform/text/grouped';
import type { Resource } from '../../rendering/bulletin';
import type { TopicAudienceSpec } from '../audience/topic-audience';
import type { InfoElement } from '../notification.entity';

/** What many relays take. */
const COMMON_LIMIT_BYTES = 10_000_000;
/** Base64 goes in lines of 76 characters, each with a line break of two. */
const WITH_LINE_BREAKS = 78 / 76;
/** The headers, the words and the HTML of an ordinary alert. */
const REST_BYTES = 5000;

/** A file that several elements repeat is attached once. */
function encodedBytes(files: Resource[]): number {
  const byName = grouped(
    files,
    ({ filename }) => filename,
    ({ content = '' }) => content,
  );
  const contents = [...byName.values()].flatMap((ofOneName) => [...new Set(ofOneName)]);
  return contents.reduce((sum, { length }) => sum + length, 0) * WITH_LINE_BREAKS;
}

/** Of the reader who gets most. Each gets the elements that have no language, and those of one language. */
function attachedBytes(elements: InfoElement[]): number {
  const byLanguage = grouped(
    elements,
    ({ language }) => language?.split('-')[0].toLowerCase(),
    ({ resources = [] }) => resources,
  );
  let [shared, largestTranslation] = [0, 0];
  for (const [language, files] of byLanguage) {
    const bytes = encodedBytes(files.flat());
    if (language) largestTranslation = Math.max(largestTranslation, bytes);
    else shared = bytes;
  }
  return shared + largestTranslation;
}

function inWords(bytes: number): string {
  return bytes < 1_000_000
    ? `${Math.round(bytes / 1000)} kB`
    : `${Number((bytes / 1_000_000).toFixed(2))} MB`;
}

/** Tells a producer of attachments that no relay will take. */
@Injectable()
export class MailWarnings {
  constructor(private readonly providers: ProviderStates) {}

  /** `path` is that of the elements. */
  async warnings(elements: InfoElement[], audience: TopicAudienceSpec, path: string): Promise<string[]> {
    if (!elements.some(({ resources }) => resources?.some(({ content }) => content))) return [];
    const { subscribers, addresses, to } = audience;
    if (!subscribers && !to && !addresses.some(({ type }) => traitsOf(type).wording === 'rich')) return [];

    const bytes = attachedBytes(elements) + REST_BYTES;
    const known = await this.providers.largestMessageBytes('EMAIL');
    if (bytes <= (known ?? COMMON_LIMIT_BYTES)) return [];
    const limit = known
      ? `no relay takes more than ${inWords(known)}`
      : `many relays take at most ${inWords(COMMON_LIMIT_BYTES)}`;
    return [
      `${path}: the attachments make a mail of about ${inWords(bytes)} once encoded, and ${limit}. ` +
        'A mail that is refused as too large is sent without them. Give a large resource a url in place of its content',
    ];
  }
}
