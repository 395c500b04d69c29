import { LIMITS } from '../platform/limits';
import type { Bulletin, TopicWording } from './bulletin';
import { DEFAULT_LANGUAGE, Language } from './languages';
import { translationIn } from './translations';

type Titled = Pick<TopicWording, 'titles' | 'description' | 'name'>;

export function titleOf({ titles, description, name }: Titled, language: Language): string {
  // A topic is often named by a URL, of which only the end means anything to a reader.
  return translationIn(titles, language) ?? description ?? name.replace(/^https?:.*[/#](?=.)/, '');
}

/** For a notification that names none. A title may be longer than a message type, and span lines. */
export function defaultMessageType(topic: Titled): string {
  const line = (translationIn(topic.titles, DEFAULT_LANGUAGE) ?? topic.description ?? topic.name)
    .replace(/[\s\p{Cc}]+/gu, ' ')
    .trim();
  return (line || topic.name).slice(0, LIMITS.nameLength).toWellFormed();
}

/**
 * The headline in the reader's language or in English, or else the message type. A type that only repeats the
 * topic's title gives way to a headline in any language, or to that title in the reader's.
 */
export function headingOf(
  { topic, messageType, headline }: Pick<Bulletin, 'messageType' | 'headline'> & { topic?: Titled },
  language: Language,
): string {
  const own = typeof headline === 'string' ? headline : translationIn(headline, language);
  if (own) return own;
  if (!topic?.name || messageType !== defaultMessageType(topic)) return messageType;
  return Object.values(headline ?? {}).at(0) ?? titleOf(topic, language);
}
