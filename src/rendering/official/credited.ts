import { traitsOf } from '../../channel-types/channel-types';
import type { Variant } from '../bulletin';
import { escapeHtml } from '../html';
import { shippedTemplate } from '../liquid';
import { READER } from '../liquid-reader';
import type { TemplateContext } from '../template-context';
import { asText } from './credit-lines';

const HTML = shippedTemplate('credit.html');

/** An agency's terms bind a topic's own template too, so the credit is added to one that leaves it out. */
export function textWithCredit(text: string, { channel }: Variant, context: TemplateContext): string {
  const { official } = context;
  if (!official?.credit || text.includes(official.credit.text)) return text;
  if (traitsOf(channel).wording !== 'short')
    return `${text}\n\n${official.creditLines.map(asText).join('\n')}`;
  return `${text}\n${asText({ label: context[READER].formats.phrases.source, ...official.credit })}`;
}

export function htmlWithCredit(html: string, context: TemplateContext): string {
  const credit = context.official?.credit;
  if (!credit || html.includes(escapeHtml(credit.text))) return html;
  return html.replace(/<\/body>|<\/html>|$/i, (end) => HTML(context) + end);
}
