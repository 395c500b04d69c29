import { timingSafeEqual } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import type { OutgoingMessage } from '../../delivery/channel';
import { Finishers, PersonalFinisher } from '../../delivery/finishers';
import { Keyring } from '../../platform/config/keyring';
import { Settings } from '../../platform/config/settings';

/** Ends the link in the stored message, where the token will stand. */
const BLANK = '#sign-in=added-at-sending';

/**
 * The token is in the URL's fragment, which browsers send to no server and which a link scanner cannot spend by
 * fetching it. A message that imitates the blank gains nothing, since no link is stored under its id.
 */
@Injectable()
export class SignInLinks implements PersonalFinisher {
  private readonly page: string;

  constructor(
    private readonly keyring: Keyring,
    settings: Settings,
    finishers: Finishers,
  ) {
    this.page = `${settings.publicUrl}/me/`;
    finishers.addPersonal(this);
  }

  get blankUrl(): string {
    return this.page + BLANK;
  }

  urlFor(id: string): string {
    return this.page + this.fragmentFor(id);
  }

  /** Undefined unless the token was made here. */
  idOf(token: string): string | undefined {
    const [id] = token.split('.');
    const [given, expected] = [Buffer.from(token), Buffer.from(this.tokenFor(id))];
    return given.length === expected.length && timingSafeEqual(given, expected) ? id : undefined;
  }

  appliesTo({ text }: OutgoingMessage): boolean {
    return text.includes(BLANK);
  }

  finish(message: OutgoingMessage): Promise<OutgoingMessage> {
    const fill = (text: string): string => text.replaceAll(BLANK, this.fragmentFor(message.notificationId));
    return Promise.resolve({
      ...message,
      text: fill(message.text),
      html: message.html && fill(message.html),
    });
  }

  private fragmentFor(id: string): string {
    return `#sign-in=${this.tokenFor(id)}`;
  }

  tokenFor(id: string): string {
    return `${id}.${this.keyring.sign('sign-in', id).subarray(0, 20).toString('hex')}`;
  }
}
