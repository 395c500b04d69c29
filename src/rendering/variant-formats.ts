import { traitsOf } from '../channel-types/channel-types';
import type { Bulletin, Variant } from './bulletin';
import { Formats } from './formats';
import { headingOf } from './headings';
import { canPrintLanguage } from './pdf';
import { isPlain } from './sms-encoding';
import { wordingIn } from './translations';

/** More than any SMS holds. */
const LOOKED_AT = { elements: 40, characters: 2000 };

function hasPlainWords(bulletin: Bulletin, { language, elements }: Variant): boolean {
  const payloads = elements
    .slice(0, LOOKED_AT.elements)
    .map(({ element }) => bulletin.elements[element].payload);
  const texts = [bulletin.commonPayload, ...payloads].map(
    ({ textMessage }) => wordingIn(textMessage, language)?.text,
  );
  return [headingOf(bulletin, language), ...texts].every((text = '') =>
    isPlain(text.slice(0, LOOKED_AT.characters)),
  );
}

/** A month's name must not be what halves the room in an SMS, nor come out of a printer as empty boxes. */
export function formatsFor(
  bulletin: Bulletin,
  variant: Variant,
  isPrinted = traitsOf(variant.channel).isPrinted,
): Formats {
  const { channel, language, timeZone } = variant;
  const staysPlain = isPrinted
    ? !canPrintLanguage(language)
    : traitsOf(channel).namesSender && hasPlainWords(bulletin, variant);
  return Formats.for(language, timeZone, staysPlain);
}
