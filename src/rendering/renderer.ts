import { createHash } from 'node:crypto';
import { traitsOf } from '../channel-types/channel-types';
import { messageOf } from '../platform/errors/caught';
import { LIMITS } from '../platform/limits';
import { AttachmentReference, Bulletin, MessageContent, Resource, TopicTemplate, Variant } from './bulletin';
import { ElementSizes } from './fitting-elements';
import { linesAsHtml } from './html';
import { englishNameOf, nearLanguagesOf } from './languages';
import { compileTopicTemplate, shippedTemplate, Template } from './liquid';
import { marked, markedText } from './marks';
import { htmlWithCredit, textWithCredit } from './official/credited';
import { officialShortText } from './official/short-text';
import { andMore, labelOf, phrasesFor } from './packs/packs';
import { canPrint, PRINTED_SCRIPTS } from './pdf';
import { signed, signedText } from './signature';
import { smsContext, smsWording } from './sms-wording';
import { TemplateBudget } from './template-budget';
import { inShownOrder, TemplateContext, templateContext } from './template-context';
import { formatsFor } from './variant-formats';

type Part = 'subject' | 'text' | 'html';

const LONGEST_SUBJECT = 200;
const ROOM = { lines: LIMITS.messageLines, characters: LIMITS.messageLength };
const SUBJECT = shippedTemplate('subject');
const LONG_TEXT = shippedTemplate('news.txt', 'long.txt');
const OFFICIAL_TEXT = shippedTemplate('news.txt', 'official.txt', 'credit.txt');
const SHORT_TEXT = shippedTemplate('short.txt');
const HTML = shippedTemplate('news.html', 'long.html');
const OFFICIAL_HTML = shippedTemplate('news.html', 'official.html', 'credit.html');
const LAYOUT = shippedTemplate('layout.html');

function asSubject(text: string): string {
  const characters = Array.from(
    text
      .slice(0, LIMITS.templateLength)
      .replace(/[\s\p{Cc}]+/gu, ' ')
      .trim()
      .slice(0, 2 * LONGEST_SUBJECT + 2)
      .toWellFormed(),
  );
  return characters.length > LONGEST_SUBJECT
    ? `${characters.slice(0, LONGEST_SUBJECT - 1).join('')}…`
    : characters.join('');
}

/** Renders the variants of one notification. */
export class Renderer {
  private readonly compiled = new Map<string, Template>();
  private readonly broken = new Set<string>();
  private readonly budget = new TemplateBudget();
  private readonly sizes: ElementSizes;
  private readonly fingerprints = new Map<Resource, string>();
  private readonly unprintable = new Set<string>();
  private hasLeftOut = false;

  constructor(
    private readonly bulletin: Bulletin,
    private readonly onTemplateFault: (fault: string) => void,
  ) {
    this.sizes = new ElementSizes(bulletin);
  }

  render(variant: Variant): MessageContent {
    const { mark, messageType, organisation } = this.bulletin;
    const content = signed(this.unmarked(variant), variant.channel, organisation);
    return mark ? marked(content, mark, variant, messageType) : content;
  }

  private unmarked(variant: Variant): MessageContent {
    const context = this.contextOf(variant);
    const { followup } = this.bulletin;
    const label = followup ? `${labelOf(followup, phrasesFor(variant.language))}: ` : '';
    const subject = asSubject(label + (this.ownWording('subject', variant, context) ?? SUBJECT(context)));
    const ownText = this.ownText(variant, context);
    const text = this.textOf(variant, context, ownText);
    const { wording, isPrinted } = traitsOf(variant.channel);
    if (isPrinted && !canPrint(subject + text)) this.warnOfScript(variant);
    const heading = context.heading === this.bulletin.messageType ? undefined : context.heading;
    if (wording !== 'rich') return { subject, heading, text, attachments: [] };

    // A topic that words only its text must not have other words in the HTML part.
    const fromText = ownText && `<p style="margin:0">${linesAsHtml(ownText)}</p>`;
    const ownHtml = this.ownWording('html', variant, context);
    const body =
      (ownHtml && htmlWithCredit(ownHtml, context)) ??
      fromText ??
      (context.official ? OFFICIAL_HTML : HTML)(context);
    return {
      subject,
      heading,
      text,
      html: /<html[\s>]/i.test(body) ? body : LAYOUT({ ...context, subject, body }),
      attachments: followup?.kind === 'cancel' ? [] : this.attachmentsOf(variant),
    };
  }

  /** The text alone, which takes less work. */
  text(variant: Variant): string {
    const context = this.contextOf(variant);
    return markedText(
      signedText(
        this.textOf(variant, context, this.ownText(variant, context)),
        variant.channel,
        this.bulletin.organisation,
      ),
      this.bulletin.mark,
      variant,
    );
  }

  /** Elements that there is no room for become one last element, which says how many they are. */
  private contextOf(given: Variant): TemplateContext {
    const variant = inShownOrder(this.bulletin, given);
    const elements = this.sizes.fitting(variant.elements, ROOM);
    const context = templateContext(
      this.bulletin,
      variant,
      formatsFor(this.bulletin, variant),
      elements.length,
    );
    const leftOut = variant.elements.length - elements.length;
    if (leftOut === 0) return context;
    if (!this.hasLeftOut) {
      this.onTemplateFault(
        `A message has room for ${ROOM.lines} lines (messageLines) and ${ROOM.characters} characters (messageLength), ` +
          `so it shows ${elements.length} of ${variant.elements.length} info elements.`,
      );
    }
    this.hasLeftOut = true;
    const message = andMore(leftOut, variant.language);
    const rest = { message, areas: [], values: {}, parameters: [], links: [], attachments: [], payload: {} };
    return { ...context, elements: [...context.elements, rest] };
  }

  private warnOfScript({ language }: Variant): void {
    if (this.unprintable.has(language)) return;
    this.unprintable.add(language);
    this.onTemplateFault(
      `A fax to readers of ${englishNameOf(language)} may be unreadable, since it can show only ${PRINTED_SCRIPTS} letters.`,
    );
  }

  private ownText(variant: Variant, context: TemplateContext): string | undefined {
    if (!this.templateFor('text', variant)) return undefined;
    const sms = traitsOf(variant.channel).namesSender && smsContext(this.bulletin, variant, context);
    const text = this.ownWording('text', variant, { ...context, sms });
    return text && textWithCredit(text, variant, context);
  }

  private textOf(variant: Variant, context: TemplateContext, ownText?: string): string {
    const { wording, namesSender, showsSubject } = traitsOf(variant.channel);
    if (context.official && !ownText) {
      return wording === 'short'
        ? officialShortText(this.bulletin, variant, context, context.official)
        : OFFICIAL_TEXT({ ...context, showsSubject }).trim();
    }
    if (!namesSender) return ownText ?? (wording === 'short' ? SHORT_TEXT : LONG_TEXT)(context).trim();
    // A template that was written for this very channel has the last word.
    if (ownText && this.templateFor('text', variant)?.channel) return ownText;
    return smsWording(this.bulletin, variant, context, ownText);
  }

  private templateFor(part: Part, { language, channel }: Variant): TopicTemplate | undefined {
    const { topic, followup } = this.bulletin;
    // A topic's template words an alert. It would make a cancellation read as one, and might drop a remark.
    const hasNote = followup?.news?.over ?? followup?.news?.isNarrowed;
    const isAlert = !followup || (followup.kind === 'update' && followup.restates && !hasNote);
    if (!isAlert && part !== 'subject') return undefined;
    // An English template is for English readers. The default wording serves the others better.
    const languages = [language, ...nearLanguagesOf(language)];
    const closeness = (template: TopicTemplate): number =>
      (template.language === language ? 4 : template.language ? 2 : 0) + (template.channel ? 1 : 0);
    return topic.templates
      .filter(
        (template) =>
          template[part] &&
          languages.includes(template.language ?? language) &&
          (template.channel ?? channel) === channel,
      )
      .sort((a, b) => closeness(b) - closeness(a))
      .at(0);
  }

  /** Undefined if the topic has no template for this, or it fails: an alert in default words beats none. */
  private ownWording(part: Part, variant: Variant, context: object): string | undefined {
    const source = this.templateFor(part, variant)?.[part];
    const key = `${part}:${source ?? ''}`;
    if (!source || this.budget.isSpent || this.broken.has(key)) return undefined;
    try {
      const output = this.budget.spend(() => {
        const template =
          this.compiled.get(key) ?? compileTopicTemplate(source, part === 'html' ? 'html' : 'text');
        this.compiled.set(key, template);
        return template(context);
      });
      // Filters can cut a surrogate pair in two or decode a NUL, and PostgreSQL stores neither.
      return output.toWellFormed().replaceAll('\0', '').trim() || undefined;
    } catch (error) {
      this.broken.add(key);
      this.onTemplateFault(
        `The topic's ${part} template failed, so the default was used: ${messageOf(error)}`,
      );
      return undefined;
    }
  }

  private attachmentsOf({ elements }: Variant): AttachmentReference[] {
    const seen = new Set<string>();
    return elements.flatMap(({ element }) =>
      this.bulletin.elements[element].resources.flatMap((file, resource) => {
        // Producers repeat one map in every element.
        if (file.content === undefined || seen.has(this.fingerprintOf(file))) return [];
        seen.add(this.fingerprintOf(file));
        return [{ element, resource, filename: file.filename, mediaType: file.mediaType }];
      }),
    );
  }

  private fingerprintOf(file: Resource): string {
    const fingerprint =
      this.fingerprints.get(file) ??
      createHash('sha256')
        .update(`${file.filename}\n`)
        .update(file.content ?? '')
        .digest('base64');
    this.fingerprints.set(file, fingerprint);
    return fingerprint;
  }
}
