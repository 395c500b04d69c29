import { traitsOf } from '../../channel-types/channel-types';
import type { Bulletin, Variant } from '../bulletin';
import type { Formats } from '../formats';
import { withoutInvisibles } from '../invisible-characters';
import { READER } from '../liquid-reader';
import { andMore, filled } from '../packs/packs';
import { fitsIn, withPlainPunctuation } from '../sms-encoding';
import { nameBeside, newsOf } from '../sms-wording';
import type { TemplateContext } from '../template-context';
import type { OfficialContext, Section } from './official-context';
import { abridged, asOneLine } from './prose';

/** In characters. Together they keep the source within a post on X, and within what a push carries. */
const LONGEST = { title: 90, place: 40, source: 120, advice: 400 };
const MOST_EVENTS_NAMED = 5;
/** The default of SMS_SEGMENTS. */
const USUAL_SEGMENTS = 3;

type Line = string | false | undefined;

function joined(lines: Line[], separator = '\n'): string {
  return lines.filter(Boolean).join(separator);
}

/** Of a long list, the first name would make a reader elsewhere think that it is not for them. */
function placeOf({ places, isAtReader }: Section, { phrases }: Formats): string | undefined {
  if (places.length === 1) return abridged(places[0], LONGEST.place);
  const all = places.slice(0, LONGEST.place).join('; ');
  if (all && all.length <= LONGEST.place) return all;
  if (isAtReader) return phrases.yourArea;
  return all ? `${abridged(places[0], LONGEST.place)} +${places.length - 1}` : undefined;
}

/** The parts of an agency's warning for SMS, push and social networks, which cut a text at its end. */
class ShortText {
  private readonly formats: Formats;
  private readonly first: Section;

  constructor(
    private readonly bulletin: Bulletin,
    private readonly context: TemplateContext,
    private readonly official: OfficialContext,
  ) {
    this.formats = context[READER].formats;
    this.first = official.sections[0];
  }

  /** Its title is the subject. */
  forPush(): string {
    const { first, formats, official } = this;
    const { senderName, credit } = official;
    const sources = [...new Set([senderName, credit?.text])].map(
      (name) => name && abridged(name, LONGEST.source),
    );
    return joined([
      ...this.remarks(),
      placeOf(first, formats),
      this.periodOf(first),
      ...this.otherEvents(),
      abridged(this.advice(), LONGEST.advice),
      this.signature(joined(sources, ', ')),
      credit?.url,
    ]);
  }

  forPost(): string {
    return joined([
      this.opening(),
      this.periodOf(this.first),
      this.signature(this.source),
      this.official.credit?.url,
      ...this.remarks(),
      ...this.otherEvents(),
      this.advice(),
    ]);
  }

  forSms(): string {
    const { first, bulletin, official } = this;
    const fits = (text: string): boolean => fitsIn(USUAL_SEGMENTS, withPlainPunctuation(text));
    const [opening, rest] = [this.opening(), joined([...this.otherEvents(), this.advice()])];
    const text = (period: Line, names: Line[], ending?: Line): string => {
      const given = names.filter((name) => typeof name === 'string');
      const signers = given.map((name) => nameBeside(opening + rest, abridged(name, LONGEST.source)));
      const signature = this.signature([...new Set(signers)].join(' / '));
      return withoutInvisibles(joined([opening, period, signature, ...this.remarks(), rest, ending]));
    };
    const roomy = text(this.periodOf(first), [this.source, bulletin.sender]);
    // Where room is short, what to do comes before the end of the event and the name of who passed it on.
    const whole = fits(roomy)
      ? roomy
      : text(
          this.periodOf({ start: first.start }),
          [this.source ?? bulletin.sender],
          this.periodOf({ end: first.end }),
        );
    const linked = joined([whole, official.credit?.url]);
    // A text that is cut anyway has the link on its page.
    return fits(whole) && !fits(linked) ? whole : linked;
  }

  private get source(): string | undefined {
    const name = this.official.credit?.text ?? this.official.senderName;
    return name && abridged(name, LONGEST.source);
  }

  private opening(): string {
    const label = this.context.followup?.label.toUpperCase();
    return joined([label, this.eventOf(this.first)], ': ');
  }

  private remarks(): Line[] {
    return newsOf(this.context, { isLabelled: false });
  }

  private eventOf(section: Section): string {
    const [title, place] = [abridged(section.title, LONGEST.title), placeOf(section, this.formats)];
    return place && !title.includes(place) ? `${title.replace(/\.$/, '')} - ${place}` : title;
  }

  /** Every event is named before any advice is given. */
  private otherEvents(): Line[] {
    const { sections, more } = this.official;
    const rest = sections.length - MOST_EVENTS_NAMED;
    return [
      ...sections
        .slice(1, MOST_EVENTS_NAMED)
        .map((one) => joined([this.eventOf(one), this.periodOf(one)], '. ')),
      rest > 0 ? andMore(rest, this.formats.language) : more,
    ];
  }

  /** A description stands in for an instruction that is missing. */
  private advice(): string {
    const sections = this.official.sections.slice(0, MOST_EVENTS_NAMED);
    const texts = sections.flatMap(({ instruction, description }) => instruction ?? description ?? []);
    return asOneLine([...new Set(texts)].join(' '));
  }

  private periodOf({ start, end }: Pick<Section, 'start' | 'end'>): string | undefined {
    const { phrases } = this.formats;
    if (start && end) return filled(phrases.period, { start: this.moment(start), end: this.moment(end) });
    if (start) return `${phrases.from} ${this.moment(start)}`;
    return end && `${phrases.smsValidUntil} ${this.moment(end)}`;
  }

  private signature(name?: string): string {
    // A remark is not the agency's, and has a time of its own.
    const time = this.bulletin.followup?.restates === false ? this.bulletin.issuedAt : this.official.sent;
    return name ? `${name} (${this.moment(time)})` : `${this.formats.phrases.issued} ${this.moment(time)}`;
  }

  private moment(time: Date): string {
    return this.formats.briefMoment(time, this.bulletin.issuedAt);
  }
}

export function officialShortText(
  bulletin: Bulletin,
  { channel }: Variant,
  context: TemplateContext,
  official: OfficialContext,
): string {
  const [text, { namesSender, showsSubject }] = [
    new ShortText(bulletin, context, official),
    traitsOf(channel),
  ];
  if (namesSender) return text.forSms();
  return showsSubject ? text.forPush() : text.forPost();
}
