import { Injectable } from '@nestjs/common';
import type { Caller } from '../auth/caller';
import { Address, readAddress } from '../delivery/addresses';
import { DeliveriesRepository } from '../delivery/deliveries.repository';
import { LatecomersRepository } from '../latecomers/latecomers.repository';
import { Database } from '../platform/database/database';
import { Session, Transaction } from '../platform/database/session';
import { found } from '../platform/errors/problem';
import { readInput } from '../platform/input/read-input';
import { OutboundHttp } from '../platform/network/outbound-http';
import { grouped } from '../platform/text/grouped';
import { addressesAfter, OwnAddress, sameAs, typesChanged, unproven } from './address-changes';
import { AddressesRepository } from './addresses.repository';
import { assertEmailStays, readAddresses } from './consumer-reader';
import { AddressList, ConsumerAddress } from './consumer.dto';
import { AddressEntity, Consumer } from './consumer.entity';
import { ConsumersRepository } from './consumers.repository';
import { ownChangesAfter, speaksForPerson } from './own-changes';
import { WebhookSecrets } from './webhook-secrets';

export interface CodeSender {
  /** Throws if that would be one code too many. Not for use inside a transaction. */
  admit(consumerId: string, address: Address): Promise<void>;
  send(transaction: Transaction, consumer: Consumer, address: Address): Promise<void>;
}

/** Throws if the consumer may not add these themselves. */
export type AdditionGuard = (consumerId: string, added: Address[]) => Promise<void>;

export interface AddressChange {
  given: OwnAddress[];
  /** Whether it is the person's own change, which outlasts imports. */
  isOwn?: boolean;
  /** Set if the consumer makes the change: the new addresses that may be sent a code. */
  admitted?: Address[];
}

function viewOf(address: AddressEntity): ConsumerAddress {
  const { type, value, enabled, disabledReason, confirmed, keptUntilConfirmed } = address;
  return {
    type,
    value,
    ...(!enabled && { enabled, disabledReason: disabledReason ?? undefined }),
    ...(!confirmed && { confirmed }),
    ...(keptUntilConfirmed && { keptUntilConfirmed }),
  };
}

@Injectable()
export class AddressesService {
  private codes?: CodeSender;
  private guard?: AdditionGuard;

  constructor(
    private readonly database: Database,
    private readonly consumers: ConsumersRepository,
    private readonly addresses: AddressesRepository,
    private readonly deliveries: DeliveriesRepository,
    private readonly secrets: WebhookSecrets,
    private readonly http: OutboundHttp,
    private readonly latecomers: LatecomersRepository,
  ) {}

  /** Codes are notifications, and notifications build on this module. So their sender registers itself. */
  sendCodesThrough(sender: CodeSender): void {
    this.codes = sender;
  }

  guardOwnAdditions(guard: AdditionGuard): void {
    this.guard = guard;
  }

  async list(consumerId: string): Promise<ConsumerAddress[]> {
    found(await this.consumers.find(consumerId), 'consumer');
    return (await this.addresses.of([consumerId])).map(viewOf);
  }

  async byConsumer(consumerIds: string[], session?: Session): Promise<Map<string, ConsumerAddress[]>> {
    return grouped(await this.addresses.of(consumerIds, session), ({ consumerId }) => consumerId, viewOf);
  }

  /** The stored address that `typed` means, however it is written. */
  async find(consumerId: string, typed: Address, session?: Session): Promise<AddressEntity> {
    const { country } = found(await this.consumers.find(consumerId, session), 'consumer');
    return found(
      sameAs(await this.addresses.of([consumerId], session), readAddress(typed, '', country)),
      'address',
    );
  }

  /** `body` is the list, bare or under `addresses`. */
  async replace(caller: Caller, consumerId: string, body: unknown): Promise<ConsumerAddress[]> {
    const { addresses } = readInput(AddressList, Array.isArray(body) ? { addresses: body } : body);
    const { country } = found(await this.consumers.find(consumerId), 'consumer');
    const given = readAddresses(addresses, country, this.http);
    return this.apply(consumerId, await this.admit(caller, consumerId, given));
  }

  async removeAll(caller: Caller, consumerId: string): Promise<void> {
    await this.apply(consumerId, { given: [], isOwn: speaksForPerson(caller) });
  }

  /** Counts the codes that the change will send. Call it before the transaction that saves it. */
  async admit(caller: Caller, consumerId: string, given: OwnAddress[]): Promise<AddressChange> {
    const stored = await this.addresses.of([consumerId]);
    assertEmailStays(given, stored);
    const isOwn = speaksForPerson(caller);
    if (caller.role !== 'consumer') return { given, isOwn };
    await this.guard?.(
      consumerId,
      given.filter((address) => !sameAs(stored, address)),
    );
    const admitted = unproven(stored, given);
    for (const address of admitted) await this.codes?.admit(consumerId, address);
    return { given, isOwn, admitted };
  }

  /** The consumer must be locked, or new. */
  async save(
    transaction: Transaction,
    consumer: Consumer,
    { given, isOwn = false, admitted }: AddressChange,
  ): Promise<ConsumerAddress[]> {
    const before = await this.addresses.of([consumer.id], transaction);
    const addresses = addressesAfter(before, given, admitted !== undefined);
    await this.addresses.replace(transaction, [{ consumerId: consumer.id, addresses }]);
    await this.deliveries.reconsiderRetries(transaction, consumer.id);
    for (const address of unproven(before, admitted ?? []))
      await this.codes?.send(transaction, consumer, address);
    const after = await this.addresses.of([consumer.id], transaction);
    const isNewlyUsable = (address: AddressEntity): boolean =>
      address.enabled && !sameAs(before, address)?.enabled;
    if (before.length > 0 && after.some(isNewlyUsable)) await this.latecomers.add(transaction, consumer.id);
    const ownChanges = ownChangesAfter(consumer.ownChanges, typesChanged(before, after), isOwn);
    if (ownChanges.length !== consumer.ownChanges.length)
      await this.consumers.update(transaction, [{ ...consumer, ownChanges }]);
    return after.map((address) => {
      const newSeed = sameAs(before, address) ? null : address.secretSeed;
      return Object.assign(viewOf(address), newSeed && { secret: this.secrets.from(newSeed) });
    });
  }

  /** Also removes the address that it replaces. */
  confirm(consumerId: string, address: Address): Promise<void> {
    return this.database.transaction(async (transaction) => {
      await this.consumers.lock(transaction, consumerId);
      // Were it removed meanwhile, the address that it replaces must stay.
      await this.addresses.confirm(transaction, await this.find(consumerId, address, transaction));
      await this.deliveries.reconsiderRetries(transaction, consumerId);
      await this.latecomers.add(transaction, consumerId);
    });
  }

  private apply(consumerId: string, change: AddressChange): Promise<ConsumerAddress[]> {
    return this.database.transaction(async (transaction) =>
      this.save(transaction, found(await this.consumers.lock(transaction, consumerId), 'consumer'), change),
    );
  }
}
