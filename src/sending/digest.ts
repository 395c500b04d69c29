import { traitsOf } from '../channel-types/channel-types';
import { documentLanguage } from '../rendering/html';
import { shippedTemplate } from '../rendering/liquid';
import { phrasesFor } from '../rendering/packs/packs';
import { signed, unsignedText } from '../rendering/signature';
import type { Envelope, OutgoingMessage } from '../delivery/channel';

const TEXT = shippedTemplate('digest.txt');
const HTML = shippedTemplate('digest.html');
const LAYOUT = shippedTemplate('layout.html');

/** Several messages as one, oldest first, in the language of the newest. */
export function digestOf(messages: OutgoingMessage[]): OutgoingMessage {
  const newest = messages[messages.length - 1];
  const { language, variant } = newest;
  const subject = `${phrasesFor(language).digest} (${messages.length})`;
  // A drill's mark in the subject would make the real alerts beside it look like drills.
  const leading = messages.findLast(({ mark }) => !mark) ?? newest;
  // A short message is cut at its end, so it names every item before it tells of any.
  const isShort = traitsOf(variant.channel).wording === 'short';
  const context = {
    ...documentLanguage(language, newest.subject),
    subject,
    isShort,
    messages: messages.map((message) => ({ ...message, text: unsignedText(message) })),
    messageType: subject,
  };
  const digest = {
    ...newest,
    signer: undefined,
    subject: `${subject}: ${leading.subject}`,
    text: TEXT(context).trim(),
    html: newest.html && LAYOUT({ ...context, body: HTML(context) }),
    attachments: messages.flatMap(({ attachments }) => attachments),
  };
  return signed(digest, variant.channel, newest.signer);
}

/**
 * The newest member lends its id, so a repeat has the same one unless something was added. Providers drop a
 * message at its expiry, so it lasts as long as any member does.
 */
export function envelopeOf<T extends Envelope>(members: T[]): T {
  const end = ({ expiresAt }: T): number => expiresAt?.getTime() ?? Infinity;
  const { expiresAt } = members.reduce((longest, member) => (end(member) > end(longest) ? member : longest));
  return { ...members[members.length - 1], expiresAt };
}
