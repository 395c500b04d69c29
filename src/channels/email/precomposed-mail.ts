import { randomUUID } from 'node:crypto';
import { OutgoingMessage, Shown } from '../../delivery/channel';
import { Settings } from '../../platform/config/settings';
import type { Language } from '../../rendering/languages';
import { escapeHtml } from '../../rendering/html';
import type { Pack } from '../../rendering/packs/pack-reader';
import { packFor } from '../../rendering/packs/packs';
import { CRLF, endOfBody, mimeOf, quotedPrintable, SOFT_BREAK } from './mime';
import { lengthOf } from './smtp-data';

export interface Personal {
  to: string;
  deliveryId: string;
  messageId: string;
  inReplyTo?: string;
  unsubscribeUrl?: string;
  /** The footer then gives this as the reason, and not a subscription. */
  isNamed?: boolean;
}

type Footers = Record<'subscribed' | 'named', string[][]>;

const FOOTER_STYLE = 'max-width:552px;margin:16px auto;color:#525c69;font-size:13px;text-align:center';

/** The footers of the text and the HTML part, each as what goes before and after the unsubscribe link. */
function footersOf({ language, messages }: Pack, reason: string, pageUrl: string): string[][] {
  const { unsubscribe, manage } = messages;
  const link = (url: string): string => `<a style="color:#525c69" href="${url}`;
  const html = [
    `<p lang="${language}" dir="auto" style="${FOOTER_STYLE}">${escapeHtml(reason)}<br>${link(escapeHtml(pageUrl))}">${escapeHtml(manage)}</a> · ${link('')}`,
    `">${escapeHtml(unsubscribe)}</a></p>\n`,
  ];
  const text = [`\n-- \n${reason}\n${manage}: ${pageUrl}\n${unsubscribe}: `, '\n'];
  return [text, html];
}

function encoded(footers: string[][]): string[][] {
  return footers.map((halves) => halves.map(quotedPrintable));
}

/** A mail as a consumer gets it, with an ellipsis in place of their own link. */
export function withFooter(mail: Shown, reader: Language, tie: keyof Footers, pageUrl: string): Shown {
  const pack = packFor(reader);
  const [text, html] = footersOf(pack, pack.messages[`${tie}Reason`], pageUrl).map((halves) =>
    halves.join('…'),
  );
  const at = endOfBody(mail.html ?? '');
  return {
    ...mail,
    text: `${mail.text}\n${text}`,
    html: mail.html && mail.html.slice(0, at) + html + mail.html.slice(at),
  };
}

const encodedFooters = new Map<string, Footers>();

function footersFor(reader: Language, pageUrl: string): Footers {
  const pack = packFor(reader);
  const footers = encodedFooters.get(pack.language + pageUrl) ?? {
    subscribed: encoded(footersOf(pack, pack.messages.subscribedReason, pageUrl)),
    named: encoded(footersOf(pack, pack.messages.namedReason, pageUrl)),
  };
  encodedFooters.set(pack.language + pageUrl, footers);
  return footers;
}

/**
 * A mail encoded once for all its recipients, which is where most of a mail's cost lies. Only a few headers
 * and the footer are made per recipient.
 */
export class PrecomposedMail {
  private constructor(
    /** The text part's footer goes after the first piece, and the HTML part's after the second. */
    private readonly pieces: Buffer[],
    private readonly footers: Footers,
  ) {}

  /** `pageUrl` is for the footer that consumers get. */
  static async compose(
    message: OutgoingMessage,
    mailFrom: Settings['mailFrom'],
    pageUrl = '',
  ): Promise<PrecomposedMail> {
    // Random, so that no text of a producer's can hold it.
    const gap = randomUUID();
    const raw = await mimeOf(message, mailFrom, gap);
    const pieces = raw.split(gap).map((piece) => Buffer.from(piece, 'latin1'));
    return new PrecomposedMail(pieces, footersFor(message.language, pageUrl));
  }

  get bytes(): number {
    return lengthOf(this.pieces);
  }

  /** In parts, most of which all recipients share, so that a large mail is in memory once. */
  for({ to, deliveryId, messageId, inReplyTo, unsubscribeUrl, isNamed }: Personal): Buffer[] {
    const headers = [
      `To: ${to}`,
      `Message-ID: ${messageId}`,
      // Some relays replace the Message-ID, and a bounce must still find its delivery.
      `X-Tocsin-Delivery: ${deliveryId}`,
      `Date: ${new Date().toUTCString().replace('GMT', '+0000')}`,
    ];
    if (inReplyTo) headers.push(`In-Reply-To: ${inReplyTo}`, `References: ${inReplyTo}`);
    // Never folded: some receivers then fail the DKIM signature.
    if (unsubscribeUrl)
      headers.push(
        `List-Unsubscribe: <${unsubscribeUrl}>`,
        'List-Unsubscribe-Post: List-Unsubscribe=One-Click',
      );
    const links = unsubscribeUrl ? [unsubscribeUrl, escapeHtml(unsubscribeUrl)] : [];
    const footers = isNamed ? this.footers.named : this.footers.subscribed;
    const fillings = links.map((link, part) =>
      footers[part].join(SOFT_BREAK + quotedPrintable(link) + SOFT_BREAK),
    );
    const prefixes = [headers.join(CRLF) + CRLF, ...fillings];
    const parts: Buffer[] = [];
    this.pieces.forEach((piece, index) => parts.push(Buffer.from(prefixes.at(index) ?? ''), piece));
    return parts;
  }
}
