import { hash } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import type { OutgoingMessage } from '../delivery/channel';
import { Finishers, PersonalFinisher } from '../delivery/finishers';
import { Keyring } from '../platform/config/keyring';
import { Settings } from '../platform/config/settings';

/** Ends the link in the stored message, where the token will stand. */
const BLANK = '/sign-up/added-at-sending';
/** Letters and digits, which makes 119 bits. A phone may leave a last `-` or `_` out of a link. */
const TOKEN_LENGTH = 20;

export function hashOfToken(token: string): Buffer {
  return hash('sha256', token, 'buffer');
}

/** Fills in the token at sending, so that no table holds it. A message that imitates the blank has no sign-up under its id. */
@Injectable()
export class SignUpLinks implements PersonalFinisher {
  readonly blankUrl: string;

  constructor(
    private readonly keyring: Keyring,
    settings: Settings,
    finishers: Finishers,
  ) {
    this.blankUrl = settings.publicUrl + BLANK;
    finishers.addPersonal(this);
  }

  tokenFor(notificationId: string): string {
    return this.keyring
      .sign('sign-up', notificationId)
      .toString('base64')
      .replace(/\W/g, '')
      .slice(0, TOKEN_LENGTH);
  }

  appliesTo({ text }: OutgoingMessage): boolean {
    return text.includes(BLANK);
  }

  finish(message: OutgoingMessage): Promise<OutgoingMessage> {
    const fill = (text: string): string =>
      text.replaceAll(BLANK, `/sign-up/${this.tokenFor(message.notificationId)}`);
    return Promise.resolve({
      ...message,
      text: fill(message.text),
      html: message.html && fill(message.html),
    });
  }
}
