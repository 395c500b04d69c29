import { foldWords } from '../platform/text/fold';
import type { JsonObject } from '../platform/text/json';
import type { Bulletin, Variant } from './bulletin';
import type { ElementContext } from './element-context';
import type { Formats } from './formats';
import { withoutInvisibles } from './invisible-characters';
import { READER } from './liquid-reader';
import { abridged } from './official/prose';
import { firstOutsideGsm, fitsIn, withPlainPunctuation } from './sms-encoding';
import { areasOf, nameOf, TemplateContext } from './template-context';

/** Of a sender or a place in the first line, which must leave room for the alert. */
const LONGEST_NAME = 32;
/** About what one segment holds. */
const OPENING_LENGTH = 160;

/** An element's own text. Producers put what to do last, where a cut would take it. */
interface Parts {
  headline?: string;
  instruction?: string;
  description?: string;
}

interface Place {
  label: string;
  /** The label says all that a list of the areas would. */
  isComplete: boolean;
}

function lettersOf(text: unknown): string {
  return typeof text === 'string' ? text.replace(/<br ?\/?>|\s/gi, '') : '';
}

/** A text that does not end in the payload's `instruction` is taken to be an instruction as a whole. */
function partsOf({ message, payload }: ElementContext): Parts {
  if (!message || !(payload.headline ?? payload.description ?? payload.instruction))
    return { instruction: message };
  const paragraphs = message.split('\n\n');
  const wanted = lettersOf(payload.instruction);
  let [start, ending] = [paragraphs.length, ''];
  while (start > 0 && ending.length < wanted.length) ending = lettersOf(paragraphs[--start]) + ending;
  if (ending !== wanted) return { instruction: message };
  const hasHeadline = start > 0 && lettersOf(paragraphs[0]) === lettersOf(payload.headline);
  return {
    headline: hasHeadline ? paragraphs[0] : undefined,
    description: paragraphs.slice(hasHeadline ? 1 : 0, start).join('\n'),
    instruction: paragraphs.slice(start).join('\n'),
  };
}

function brief(name: string): string {
  return abridged(name, LONGEST_NAME);
}

/** The first of the reader's areas that has a name, and how many others there are. */
function placeOf(bulletin: Bulletin, { elements }: Variant, formats: Formats): Place | undefined {
  const areas = elements.flatMap((matched) => areasOf(bulletin, matched));
  const named = areas.find((area) => area.name ?? area.country);
  const name = named && nameOf(named, formats);
  if (!name) return undefined;
  const others = new Set(areas.map((area) => area.name ?? area.geocode?.value ?? area.box?.join())).size - 1;
  const label = others > 0 ? `${brief(name)} +${others}` : brief(name);
  return { label, isComplete: label === name };
}

/** The accents of a sender's name would otherwise halve the room in every message. */
function inGsmIfPossible(sender: string): string {
  const plain = Array.from(withPlainPunctuation(sender), (character) =>
    firstOutsideGsm(character) ? character.normalize('NFD')[0] : character,
  ).join('');
  return firstOutsideGsm(plain) ? sender : plain;
}

/** A name as it can stand beside these words. */
export function nameBeside(words: string, name: string): string {
  return firstOutsideGsm(withPlainPunctuation(words)) ? name : inGsmIfPossible(withoutInvisibles(name));
}

/** `text` with the organisation's name, unless that is already near its beginning. */
export function withName(text: string, organisation: string | undefined, position: 'first' | 'last'): string {
  if (!organisation || !text) return text;
  const name = nameBeside(text, brief(organisation));
  if (foldWords(text.slice(0, OPENING_LENGTH)).includes(foldWords(name))) return text;
  return position === 'first' ? `${name}: ${text}` : `${text}\n${name}`;
}

function signatureOf(sender: string, issuedAt: Date, formats: Formats, place?: Place): string {
  const where = place ? `, ${place.label}` : '';
  return withoutInvisibles(`${brief(sender)} (${formats.briefMoment(issuedAt, issuedAt)})${where}`);
}

function validityOf({ issuedAt, expiresAt }: Bulletin, formats: Formats): string | undefined {
  return expiresAt
    ? `${formats.phrases.smsValidUntil} ${formats.briefMoment(expiresAt, issuedAt)}`
    : undefined;
}

/** What a topic's template for SMS sees as `sms`. */
export function smsContext(bulletin: Bulletin, variant: Variant, context: TemplateContext): JsonObject {
  const { formats } = context[READER];
  const place = placeOf(bulletin, variant, formats);
  const sender = inGsmIfPossible(withoutInvisibles(bulletin.sender));
  const listed = place?.isComplete ? [] : new Set(context.elements.flatMap(({ areas }) => areas));
  return {
    signature: signatureOf(sender, bulletin.issuedAt, formats, place),
    validUntil: validityOf(bulletin, formats),
    areas: [...listed].join('; ') || undefined,
  };
}

/** The producer's text, and in a follow-up what came before it. */
export function newsOf(context: TemplateContext, { isLabelled = true } = {}): (string | undefined)[] {
  const { message, followup } = context;
  const { earlier, earlierUpdate } = context[READER].formats.phrases;
  const label = isLabelled && followup && `${followup.label.toUpperCase()}:`;
  return [
    [label, followup?.note, message].filter(Boolean).join(' '),
    followup?.earlierMessage && `${earlier}: ${followup.earlierMessage}`,
    ...(followup?.earlierUpdates ?? []).map((update) => `${earlierUpdate}: ${update}`).reverse(),
  ];
}

/** The most important lines first, since a text is cut at its end. */
function bodyOf(bulletin: Bulletin, context: TemplateContext, formats: Formats, listsAreas: boolean): string {
  const { heading, message, elements } = context;
  const news = newsOf(context);
  if (!bulletin.topic.name) return news.filter(Boolean).join('\n');

  const parts = elements.filter((element) => element.message !== message).map(partsOf);
  const all = (part: keyof Parts): string[] => [...new Set(parts.flatMap((one) => one[part] ?? []))];
  const [headlines, instructions] = [all('headline'), all('instruction').filter(Boolean)];
  const values = elements.flatMap(({ parameters, areas }) => [
    ...parameters.map(({ label, text }) => `${label}: ${text}`),
    ...(listsAreas && areas.length > 0 ? [areas.join('; ')] : []),
  ]);
  // An instruction makes no sense before anything has said what happened.
  const leadsWithHeading = !message && headlines.length === 0 && instructions.length > 0;
  const advice = [leadsWithHeading && heading, ...headlines, ...instructions];
  const facts = [
    (leadsWithHeading ? values : [heading, ...values]).join('. '),
    validityOf(bulletin, formats),
  ];
  // Straight after a remark or an all-clear, the old instruction would read as part of the news.
  const isRemark = bulletin.followup?.restates === false;
  const lines = [...news, ...(isRemark ? [...facts, ...advice] : [...advice, ...facts])];
  return [...lines, ...all('description')].filter(Boolean).join('\n');
}

/**
 * The whole text of an SMS. Its first line says who issued it, when and for where, so no cut takes that.
 * `ownText` is from a topic's template, and replaces the rest.
 */
export function smsWording(
  bulletin: Bulletin,
  variant: Variant,
  context: TemplateContext,
  ownText?: string,
): string {
  const { sender, issuedAt } = bulletin;
  const { formats } = context[READER];
  const place = placeOf(bulletin, variant, formats);
  const body = (listsAreas: boolean): string =>
    withoutInvisibles(ownText ?? bodyOf(bulletin, context, formats, listsAreas)).trim();
  const words = body(!place?.isComplete);
  if (!words) return '';

  const name = nameBeside(words + (place?.label ?? ''), sender);
  const signed = `${signatureOf(name, issuedAt, formats, place)}\n${words}`;
  if (context.priority === 'urgent' || fitsIn(1, signed)) return signed;
  // The first line is not worth doubling the price of an ordinary message.
  const unsigned = place?.isComplete ? body(true) : words;
  return fitsIn(1, withName(unsigned, bulletin.organisation, 'first')) ? unsigned : signed;
}
