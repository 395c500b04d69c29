import { Injectable } from '@nestjs/common';
import { windowMsOf } from '../../capabilities/repeat-after';
import { Erasure } from '../../consumers/erasure';
import type { Session, Transaction } from '../../platform/database/session';
import type { PreparedAlert } from '../audience/prepared-alert';
import type { Recipient } from '../audience/recipient';
import { NotificationsRepository } from '../notifications.repository';
import { MatchFingerprints, type Post, seriesFingerprintOf } from './fingerprints';
import { Candidate, RepeatsRepository, Series } from './repeats.repository';

const PEOPLE_AT_A_TIME = 500;

/**
 * Keeps a topic's `repeatAfter`. Every post is stored and matched like any other, and only then held back from each
 * person who has it already. So nobody is passed over whom the earlier post did not match or did not reach.
 */
@Injectable()
export class Repeats {
  constructor(
    private readonly repository: RepeatsRepository,
    private readonly notifications: NotificationsRepository,
    erasure: Erasure,
  ) {
    erasure.include((transaction, people) =>
      repository.erase(
        transaction,
        people.map(({ id }) => id),
      ),
    );
  }

  /** Undefined if it is never held back. One that is scheduled was meant for its time, and a drill repeats nothing. */
  async seriesFor(post: Post, session?: Session): Promise<Series | undefined> {
    const { topic, sendAt, content } = post;
    if (!topic.repeatAfter || content.drill || (sendAt && sendAt > new Date())) return undefined;
    const windowMs = windowMsOf(topic.repeatAfter);
    return { id: await this.repository.join(seriesFingerprintOf(post), windowMs, session), windowMs };
  }

  /** Those of `found` to whom the alert is news. */
  async *sift(
    alert: PreparedAlert,
    series: Series,
    found: AsyncIterable<Recipient[]>,
  ): AsyncGenerator<Recipient[]> {
    const { id, content } = alert.notification;
    const fingerprints = new MatchFingerprints(content.infoElements, alert.bulletin.topic.parameters);
    const candidateOf = ({ consumer, addresses, elements }: Recipient): Candidate => ({
      ...(consumer
        ? { consumerId: consumer.consumerId }
        : { channel: addresses[0].type, address: addresses[0].value }),
      fingerprint: fingerprints.of(elements),
      hasAddress: addresses.length > 0,
    });
    let hasWarned = false;
    for await (const recipients of found) {
      while (recipients.length > 0) {
        const some = recipients.splice(0, PEOPLE_AT_A_TIME);
        const held = await this.repository.sortOut(id, series, some.map(candidateOf));
        if (held.length > 0 && !hasWarned) {
          hasWarned = true;
          const warning = `repeatAfter: it repeats ${held[0].repeatOf}, and was held back from those who have that`;
          await this.notifications.addWarning(id, warning);
        }
        const positions = new Set(held.map(({ position }) => position));
        yield some.filter((_, position) => !positions.has(position));
      }
    }
  }

  /**
   * The other posts that a follow-up of this one is about, since its author cannot know who was sent which.
   * After an ending, the same alert is new again.
   */
  async followUp(
    transaction: Transaction,
    producerId: string,
    id: string,
    isEnding: boolean,
  ): Promise<string[]> {
    const seriesId = await this.repository.seriesOf(transaction, producerId, id);
    if (!seriesId) return [];
    if (isEnding) await this.repository.end(transaction, seriesId);
    return this.repository.postsSent(transaction, seriesId);
  }
}
