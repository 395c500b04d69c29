import { Injectable } from '@nestjs/common';
import type { Envelope, OutgoingMessage } from './channel';

/** Adds what all recipients of a message share and what is not worth storing, such as a report. */
export type SharedFinisher = (message: OutgoingMessage) => Promise<OutgoingMessage>;

/** Adds what is one recipient's own, such as a code. Such a message is prepared anew for each of them. */
export interface PersonalFinisher {
  appliesTo(message: OutgoingMessage): boolean;
  finish(message: OutgoingMessage, envelope: Envelope): Promise<OutgoingMessage>;
}

/** The last steps before a stored message is sent. One that throws makes the delivery try again. */
@Injectable()
export class Finishers {
  private readonly shared: SharedFinisher[] = [];
  private readonly personal: PersonalFinisher[] = [];

  addShared(finisher: SharedFinisher): void {
    this.shared.push(finisher);
  }

  addPersonal(finisher: PersonalFinisher): void {
    this.personal.push(finisher);
  }

  async forAll(stored: OutgoingMessage): Promise<OutgoingMessage> {
    let message = stored;
    for (const finish of this.shared) message = await finish(message);
    return message;
  }

  isPersonal(message: OutgoingMessage): boolean {
    return this.personal.some((finisher) => finisher.appliesTo(message));
  }

  async forOne(shared: OutgoingMessage, envelope: Envelope): Promise<OutgoingMessage> {
    let message = shared;
    for (const finisher of this.personal) {
      if (finisher.appliesTo(shared))
        message = { ...(await finisher.finish(message, envelope)), isPersonal: true };
    }
    return message;
  }
}
