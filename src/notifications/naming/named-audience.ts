import { Injectable } from '@nestjs/common';
import { type Address, identityOf } from '../../delivery/addresses';
import type { Transaction } from '../../platform/database/session';
import { shortened } from '../../platform/input/standard-fields';
import type { PreparedAlert } from '../audience/prepared-alert';
import type { Headcount, Recipient } from '../audience/recipient';
import { NotificationsRepository } from '../notifications.repository';
import { NamedLeaversRepository } from './named-leavers.repository';
import { NamedPeopleRepository, type NamedPerson } from './named-people.repository';
import type { Naming } from './naming';
import { NamingReader } from './naming-reader';

/** A named person is told all of it, whatever their filters and areas. */
export function namedRecipient(alert: PreparedAlert, person: NamedPerson): Recipient {
  const { consumerId, subscriptionId, group, language, timeZone, features, addresses } = person;
  const elements = alert.allElementsIn(language);
  return {
    consumer: { consumerId, subscriptionId },
    named: { group },
    language,
    timeZone,
    elements,
    features,
    addresses,
  };
}

function peopleIn({ notification }: PreparedAlert, snapshot: Transaction): NamedPeopleRepository {
  return new NamedPeopleRepository(snapshot, notification.topicId);
}

/** The part of a topic's audience that the request's `to` names. */
@Injectable()
export class NamedAudience {
  constructor(
    private readonly leavers: NamedLeaversRepository,
    private readonly reader: NamingReader,
    private readonly notifications: NotificationsRepository,
  ) {}

  /** An address of theirs that is also `listed` is told at once, as a listed address always is. */
  async *recipients(
    alert: PreparedAlert,
    snapshot: Transaction,
    naming: Naming,
    listed: Address[],
  ): AsyncGenerator<Recipient[]> {
    const identities = new Set(listed.map(identityOf));
    const recipientOf = (person: NamedPerson): Recipient => {
      const recipient = namedRecipient(alert, person);
      if (listed.length > 0)
        recipient.toldAtOnce = person.addresses.filter((one) => identities.has(identityOf(one)));
      return recipient;
    };
    for await (const people of peopleIn(alert, snapshot).all(naming)) {
      yield people.filter(({ hasLeft }) => !hasLeft).map(recipientOf);
      const leavers = people.filter(({ hasLeft }) => hasLeft);
      if (leavers.length > 0) await this.leavers.record(alert.notification.id, leavers);
    }
    await this.warnAgainIfScheduled(alert, naming);
  }

  async headcounts(alert: PreparedAlert, snapshot: Transaction, naming: Naming): Promise<Headcount[]> {
    const cohorts = await peopleIn(alert, snapshot).cohorts(naming);
    return cohorts.map(({ people, types, ...reader }) => ({
      people,
      types,
      areConsumers: true,
      reader: { ...reader, named: {}, elements: alert.allElementsIn(reader.language) },
    }));
  }

  /** The addresses at which the named owners of `listed` are told. */
  async addressesTold(
    alert: PreparedAlert,
    snapshot: Transaction,
    naming: Naming,
    listed: Address[],
  ): Promise<Address[]> {
    const owners = await peopleIn(alert, snapshot).at(naming, listed);
    return owners.flatMap(({ hasLeft, addresses }) => (hasLeft ? [] : addresses));
  }

  /** A group may have emptied since the request was checked. */
  private async warnAgainIfScheduled({ notification }: PreparedAlert, naming: Naming): Promise<void> {
    const { id, topicId, sendAt } = notification;
    if (!sendAt || !topicId) return;
    for (const warning of shortened(await this.reader.warnings(naming, topicId)))
      await this.notifications.addWarning(id, warning);
  }
}
