import { InertDocument } from '../../../platform/http/answers';
import type { Language } from '../../../rendering/languages';
import { documentLanguage } from '../../../rendering/html';
import { shippedTemplate } from '../../../rendering/liquid';
import { phrasesFor, Phrases } from '../../../rendering/packs/packs';
import type { WholeText } from './whole-texts.repository';

const PAGE = shippedTemplate('whole-text.html');

function noticeOf(whole: WholeText, phrases: Phrases): string | undefined {
  // That one part has ended must not read as the end of the others.
  if (whole.isDigest) return phrases.sinceUnknown;
  if (whole.isFollowedUp) return whole.isThreadEnded ? phrases.sinceEnded : phrases.sinceUpdated;
  return whole.isExpired ? phrases.sinceExpired : undefined;
}

/** It shows no later message and links to nothing, since whoever has the SMS can open it. */
export function wholeTextPage(whole: WholeText): InertDocument {
  const { language, text } = whole;
  const context = {
    ...documentLanguage(language, text),
    title: text.split('\n', 1)[0],
    text,
    notice: noticeOf(whole, phrasesFor(language)),
  };
  return new InertDocument('text/html', PAGE(context));
}

export function missingPage(language: Language): InertDocument {
  const notice = phrasesFor(language).noSuchMessage;
  return new InertDocument('text/html', PAGE({ ...documentLanguage(language), title: notice, notice }));
}
