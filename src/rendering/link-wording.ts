import { type ChannelType, traitsOf } from '../channel-types/channel-types';
import type { MessageContent } from './bulletin';
import { documentLanguage } from './html';
import type { Language } from './languages';
import { shippedTemplate } from './liquid';

const TEXT = shippedTemplate('link.txt');
const HTML = shippedTemplate('link.html');

export interface LinkWords {
  subject: string;
  /** What a mail says before the link. */
  lead: string;
  /** The button's label. */
  action: string;
  /** What a mail says after the link. */
  notes: string[];
  /** All that an SMS says before the link. */
  short: string;
}

/** A message that is there for one link. */
export function linkWording(
  channel: ChannelType,
  language: Language,
  words: LinkWords,
  url: string,
): Pick<MessageContent, 'subject' | 'text' | 'html'> {
  const { subject, short } = words;
  if (traitsOf(channel).wording === 'short') return { subject, text: `${short} ${url}` };
  const context = { ...words, ...documentLanguage(language), url };
  return { subject, text: TEXT(context), html: HTML(context) };
}
