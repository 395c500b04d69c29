import { Injectable } from '@nestjs/common';
import { Transaction } from '../../platform/database/session';
import type { Notification } from '../notification.entity';
import type { PreparedAlert } from './prepared-alert';
import type { Counting, Headcount, Recipient } from './recipient';

/**
 * A way to find who a notification is for. It is asked again after a crash, and may repeat itself.
 *
 * @example
 * class DutyRoster implements Audience {
 *   readonly kind = 'roster';
 *   async *recipients(alert: PreparedAlert): AsyncGenerator<Recipient[]> {
 *     yield [alert.inFullFor(await this.addressOnDuty())];
 *   }
 * }
 */
export interface Audience {
  readonly kind: string;
  /** Called before each run of the fan-out. False if more recipients may turn up later, so that it must run again. */
  begin?(notification: Notification): Promise<boolean>;
  recipients(alert: PreparedAlert, snapshot: Transaction): AsyncIterable<Recipient[]>;
  /** Counts the same recipients and changes nothing. Needed where listing them is slower, or has effects. */
  headcounts?(alert: PreparedAlert, snapshot: Transaction, counting: Counting): AsyncIterable<Headcount[]>;
}

@Injectable()
export class Audiences {
  private readonly byKind = new Map<string, Audience>();

  /** Accounts that follow a whole topic, whatever its notifications say. They are told before its subscribers. */
  readonly topicFollowers: ((alert: PreparedAlert, snapshot: Transaction) => Promise<Recipient[]>)[] = [];

  register(audience: Audience): void {
    this.byKind.set(audience.kind, audience);
  }

  of(notification: Notification): Audience {
    const audience = this.byKind.get(notification.audience.kind);
    if (!audience) throw new Error(`No audience is registered as ${notification.audience.kind}.`);
    return audience;
  }
}
