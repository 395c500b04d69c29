import { LIMITS } from '../../platform/limits';
import { foldCase, foldWords } from '../../platform/text/fold';
import { isJsonObject } from '../../platform/text/json';
import type { Priority } from '../../platform/queue/workload';
import type { MatchedElement } from '../../matching/matcher';
import type { Bulletin, BulletinElement } from '../bulletin';
import { languageOf } from '../languages';
import { fieldOf, firstTimeOf, isUrgentElement, parameterOf, periodOf, severityRankOf } from './block-facts';
import { PlaceNames } from './place-names';
import { abridged, asOneLine, proseOf } from './prose';

/** What one `info` block says, whoever reads it. */
export interface Block {
  /** The event's name, with what the headline adds to it. */
  title?: string;
  description?: string;
  instruction?: string;
  start?: Date;
  end?: Date;
  senderName?: string;
  places: PlaceNames;
}

/** What the agency's terms ask to be shown with its warnings. */
export interface Credit {
  text: string;
  url?: string;
  notice?: string;
}

/** What follows the event in a headline that a machine wrote, with times in the office's own zone. */
const ISSUE_LINE = /^ issued .* by /i;
/** German and Czech, for two, change the end of a word within a sentence. */
const ENDING = /(?<=.{4}).{1,2}$/;

function lineOf(given: unknown, length: number = LIMITS.nameLength): string | undefined {
  if (typeof given !== 'string') return undefined;
  return (
    abridged(
      given
        .slice(0, 2 * length)
        .toWellFormed()
        .replace(/<br ?\/?>/gi, ' '),
      length,
    ) || undefined
  );
}

function creditOf(given: unknown): Credit | undefined {
  if (!isJsonObject(given)) return undefined;
  const [text, notice] = [lineOf(given.text), lineOf(given.notice, LIMITS.templateLength)];
  const url = typeof given.url === 'string' && /^https?:\/\/\S+$/i.test(given.url) ? given.url : undefined;
  return text ? { text, url, notice } : undefined;
}

function namesEvent(headline: string, event: string): boolean {
  const words = foldWords(headline);
  return foldWords(event)
    .split(' ')
    .every((word) => words.includes(word.replace(ENDING, '')));
}

function titleOf(event?: string, headline?: string): string | undefined {
  const both = event && headline && !namesEvent(headline, event) ? `${event}: ${headline}` : undefined;
  return (both ?? headline ?? event)?.replace(/^\p{sc=Latin}/u, (first) => first.toUpperCase());
}

const known = new WeakMap<Bulletin, OfficialAlert>();

/** A notification that came in as CAP. Each block is read once, however many variants show it. */
export class OfficialAlert {
  private readonly blocks = new Map<BulletinElement, Block>();
  /** The language of the first block that has each event. */
  private readonly eventLanguages = new Map<string | undefined, string | undefined>();

  private constructor(
    private readonly bulletin: Bulletin,
    readonly sent: Date,
    readonly credit?: Credit,
  ) {
    for (const element of bulletin.elements.toReversed())
      this.eventLanguages.set(fieldOf(element, 'event'), languageOf(element.language ?? ''));
  }

  /** Undefined for any other, even if its producer has data of their own under `cap`. */
  static of(bulletin: Bulletin): OfficialAlert | undefined {
    const { cap } = bulletin.commonPayload;
    if (!isJsonObject(cap) || !Array.isArray(bulletin.elements.at(0)?.payload.responseTypes))
      return undefined;
    const alert =
      known.get(bulletin) ??
      new OfficialAlert(bulletin, firstTimeOf(cap.sent) ?? bulletin.issuedAt, creditOf(cap.credit));
    known.set(bulletin, alert);
    return alert;
  }

  mostSevereFirst(matched: MatchedElement[]): MatchedElement[] {
    const weighed = matched.map((one) => {
      const element = this.bulletin.elements[one.element];
      return { one, weight: 2 * severityRankOf(element) + Number(isUrgentElement(element) ?? false) };
    });
    return weighed.sort((a, b) => b.weight - a.weight).map(({ one }) => one);
  }

  /** An ending's own blocks are mild, so it keeps the priority of the warning that it ends. */
  priorityOf(matched: MatchedElement[]): Priority {
    const { elements, priority, followup } = this.bulletin;
    const urgent = matched.map(({ element }) => isUrgentElement(elements[element]));
    if (followup?.kind === 'cancel') return priority;
    if (urgent.includes(true)) return 'urgent';
    return urgent.includes(undefined) || priority !== 'urgent' ? priority : 'normal';
  }

  countEvents(matched: MatchedElement[]): number {
    const events = matched.map(({ element }) => {
      const block = this.bulletin.elements[element];
      return foldCase(lineOf(fieldOf(block, 'event') ?? block.payload.headline) ?? '');
    });
    return new Set(events).size;
  }

  blockOf(matched: MatchedElement): Block {
    const element = this.bulletin.elements[matched.element];
    const block = this.blocks.get(element) ?? this.read(element);
    this.blocks.set(element, block);
    return block;
  }

  private read(element: BulletinElement): Block {
    const { payload, language } = element;
    const [event, headline] = [lineOf(fieldOf(element, 'event')), lineOf(payload.headline)];
    const isIssueLine = event && headline?.startsWith(event) && ISSUE_LINE.test(headline.slice(event.length));
    // Some agencies translate the headline, and leave the event in their own language.
    const isForeign = this.eventLanguages.get(fieldOf(element, 'event')) !== languageOf(language ?? '');
    const title = titleOf(isForeign && headline ? undefined : event, isIssueLine ? event : headline);

    // A headline stays if the title lacks some of it, such as "until further notice".
    const wholeHeadline = proseOf(payload.headline);
    const isShown = isIssueLine
      ? parameterOf(element, 'eventEndingTime') !== undefined
      : asOneLine(wholeHeadline ?? '') === headline;
    const productCode = parameterOf(element, 'AWIPSidentifier');
    const instruction = proseOf(payload.instruction);
    const paragraphs = (proseOf(payload.description)?.split('\n\n') ?? []).filter(
      (text) => ![wholeHeadline, instruction, productCode].includes(text),
    );
    const description = [...(isShown || !wholeHeadline ? [] : [wholeHeadline]), ...paragraphs].join('\n\n');
    return {
      ...{ title, instruction, ...periodOf(element) },
      description: description || undefined,
      senderName: lineOf(fieldOf(element, 'senderName')),
      places: new PlaceNames(element.areas),
    };
  }
}
