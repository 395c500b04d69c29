import { traitsOf } from '../channel-types/channel-types';
import { messageOf } from '../platform/errors/caught';
import { AttachmentReference, Bulletin, MessageContent, Variant } from './bulletin';
import { compileTemplate, escapeHtml, shippedTemplate, Template } from './liquid';
import { labelOf, PHRASES } from './phrases';
import { templateContext } from './template-context';

type Part = 'subject' | 'text' | 'html';

const LONGEST_SUBJECT = 200;
const SUBJECT = shippedTemplate('subject');
const LONG_TEXT = shippedTemplate('long.txt');
const SHORT_TEXT = shippedTemplate('short.txt');
const HTML = shippedTemplate('long.html');
const LAYOUT = shippedTemplate('layout.html');

function asSubject(text: string): string {
  const characters = Array.from(text.replace(/[\s\p{Cc}]+/gu, ' ').trim());
  return characters.length > LONGEST_SUBJECT
    ? `${characters.slice(0, LONGEST_SUBJECT - 1).join('')}…`
    : characters.join('');
}

/** Renders the variants of one notification. */
export class Renderer {
  private readonly compiled = new Map<string, Template>();
  private readonly broken = new Set<string>();

  constructor(
    private readonly bulletin: Bulletin,
    private readonly onTemplateFault: (fault: string) => void,
  ) {}

  render(variant: Variant): MessageContent {
    const context = templateContext(this.bulletin, variant);
    const { followup } = this.bulletin;
    const label = followup ? `${labelOf(followup, PHRASES[variant.language])}: ` : '';
    const subject = asSubject(label + (this.ownWording('subject', variant, context) ?? SUBJECT(context)));
    // A topic's template words an alert. It would make a cancellation read as one, and might drop a remark.
    const isAlert = !followup || (followup.kind === 'update' && followup.restates);
    const ownText = isAlert ? this.ownWording('text', variant, context) : undefined;
    const { wording } = traitsOf(variant.channel);
    if (wording === 'short') return { subject, text: ownText ?? SHORT_TEXT(context).trim(), attachments: [] };
    if (wording === 'plain') return { subject, text: ownText ?? LONG_TEXT(context).trim(), attachments: [] };

    // A topic that words only its text must not have other words in the HTML part.
    const fromText = ownText && `<p style="margin:0">${escapeHtml(ownText).replace(/\r?\n/g, '<br>\n')}</p>`;
    const body =
      (isAlert ? this.ownWording('html', variant, context) : undefined) ?? fromText ?? HTML(context);
    return {
      subject,
      text: ownText ?? LONG_TEXT(context).trim(),
      html: /<html[\s>]/i.test(body) ? body : LAYOUT({ ...context, subject, body }),
      attachments: followup?.kind === 'cancel' ? [] : this.attachmentsOf(variant),
    };
  }

  /** Undefined if the topic has no template for this, or it fails: an alert in default words beats none. */
  private ownWording(part: Part, { language, channel }: Variant, context: object): string | undefined {
    const closeness = (template: { language?: string; channel?: string }): number =>
      (template.language ? 2 : 0) + (template.channel ? 1 : 0);
    const source = this.bulletin.topic.templates
      .filter(
        (template) =>
          template[part] &&
          (template.language ?? language) === language &&
          (template.channel ?? channel) === channel,
      )
      .sort((a, b) => closeness(b) - closeness(a))
      .at(0)?.[part];
    const key = `${part}:${source ?? ''}`;
    if (!source || this.broken.has(key)) return undefined;
    try {
      const template = this.compiled.get(key) ?? compileTemplate(source, part === 'html' ? 'html' : 'text');
      this.compiled.set(key, template);
      // Filters can cut a surrogate pair in two or decode a NUL, and PostgreSQL stores neither.
      return template(context).toWellFormed().replaceAll('\0', '').trim() || undefined;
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
      this.bulletin.elements[element].resources.flatMap(({ filename, mediaType, content }, resource) => {
        // Producers repeat one map in every element.
        const identity = `${filename}\n${content ?? ''}`;
        if (content === undefined || seen.has(identity)) return [];
        seen.add(identity);
        return [{ element, resource, filename, mediaType }];
      }),
    );
  }
}
