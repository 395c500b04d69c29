import type { MatchedElement } from '../matching/matcher';
import { LIMITS } from '../platform/limits';
import { isJsonObject } from '../platform/text/json';
import type { Bulletin, BulletinElement, Followup, News, Variant } from './bulletin';
import { headingOf } from './headings';
import type { Language } from './languages';
import { OfficialAlert } from './official/official-alert';
import { filled, type Phrases } from './packs/packs';

/** What these elements were called in the reader's message. */
export function titlesOf(bulletin: Bulletin, elements: MatchedElement[], language: Language): string[] {
  const alert = OfficialAlert.of(bulletin);
  return elements.map((matched) => alert?.blockOf(matched).title ?? headingOf(bulletin, language));
}

/** The follow-up as it is to one reader. To someone whom it newly covers, it is the warning itself. */
export function followupFor(followup: Followup | undefined, news?: News): Followup | undefined {
  if (!news) return followup;
  const remark = followup?.restates === false ? followup : undefined;
  if (news.change === 'new') return remark;
  if (news.change === 'changed') return { kind: 'update', restates: true, ...remark, news };
  const isOver = news.reason === 'ended' || news.reason === 'uncovered';
  return { kind: 'cancel', reason: isOver ? 'ended' : undefined, restates: true, news };
}

/** The sentence that opens a follow-up. */
export function noteOf(
  { reason, news }: Followup,
  phrases: Phrases,
  hasMessage: boolean,
): string | undefined {
  if (news?.reason === 'withdrawn') return hasMessage ? undefined : phrases.withdrawn;
  if (news?.reason) return phrases[`${news.reason}Note`];
  if (news?.over) return filled(phrases.partlyOverNote, { events: news.over.join('; ') });
  return news?.isNarrowed ? phrases.narrowedNote : reason && phrases[`${reason}Note`];
}

function titled(headline: string): BulletinElement {
  return { parameters: [], areas: [], resources: [], payload: { headline, responseTypes: [] } };
}

function noteOfCancel({ commonPayload: { cap } }: Bulletin): string | undefined {
  const note = isJsonObject(cap) && cap.msgType === 'Cancel' ? cap.note : undefined;
  return typeof note === 'string' ? note.slice(0, LIMITS.wordingLength).toWellFormed() : undefined;
}

/** All of a variant that `bulletinFor` reads. */
export function newsKeyOf({ news, priority, expiresAt, elements, language }: Variant): string {
  return JSON.stringify([news, priority, expiresAt, elements.length === 0 && news && language]);
}

/** The notification as it is to the reader of this variant. An ending that has no words names what is over. */
export function bulletinFor(bulletin: Bulletin, variant: Variant): Bulletin {
  const { news, priority, expiresAt, elements, language } = variant;
  if (!priority) return bulletin;
  const followup = followupFor(bulletin.followup, news);
  const own = { ...bulletin, followup, priority, expiresAt: expiresAt ? new Date(expiresAt) : null };
  if (news?.change !== 'ended') return own;
  const hasWords = elements.length > 0;
  return {
    ...own,
    commonPayload: { ...bulletin.commonPayload, textMessage: hasWords ? undefined : noteOfCancel(bulletin) },
    elements: hasWords ? bulletin.elements : (news.over ?? [headingOf(bulletin, language)]).map(titled),
  };
}

/** The variant that is rendered from `bulletinFor`. */
export function withElementsOf({ elements }: Bulletin, variant: Variant): Variant {
  const isNamedOnly = variant.news?.change === 'ended' && variant.elements.length === 0;
  return isNamedOnly ? { ...variant, elements: elements.map((_, element) => ({ element })) } : variant;
}
