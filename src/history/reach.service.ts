import { Injectable } from '@nestjs/common';
import { NotificationsRepository } from '../notifications/notifications.repository';
import { notFound } from '../platform/errors/problem';
import { Download, Page } from '../platform/http/answers';
import { LIMITS } from '../platform/limits';
import { BYTE_ORDER_MARK, csvLine } from '../platform/text/csv';
import type { PeopleQuery, PersonView } from './reach.dto';
import { PersonRow, ReachRepository } from './reach.repository';

const COLUMNS = ['consumerId', 'username', 'name', 'channel', 'address', 'outcome', 'reason', 'reasonCode'];

function withDetail(sentence: string, detail: string | null): string {
  return detail ? `${sentence}: ${detail}` : `${sentence}.`;
}

function reasonOf({
  miss,
  wasTried,
  unused,
  hasSubscription,
}: PersonRow): Pick<PersonView, 'reason' | 'reasonCode'> {
  if (miss?.state === 'previewed')
    return {
      reasonCode: 'previewed',
      reason: `${miss.channel} has no provider, so the message was only kept as a preview.`,
    };
  if (miss?.state === 'expired' || miss?.state === 'suppressed' || miss?.state === 'cancelled')
    return { reasonCode: miss.state, reason: miss.error ?? `The message was ${miss.state}.` };
  if (miss)
    return { reasonCode: 'failed', reason: withDetail(`The ${miss.channel} message failed`, miss.error) };
  if (wasTried) return { reasonCode: 'deleted', reason: 'The record of their message was deleted.' };
  if (unused?.confirmed)
    return {
      reasonCode: 'address-disabled',
      reason: withDetail(`Their ${unused.type} address is disabled`, unused.reason),
    };
  if (unused)
    return { reasonCode: 'address-unconfirmed', reason: `Their ${unused.type} address is not confirmed.` };
  return {
    reasonCode: 'no-address',
    reason: `They had no working address${hasSubscription ? " on their subscription's channels" : ''}.`,
  };
}

function viewOf(row: PersonRow): PersonView {
  const { consumerId, username, name, channel, address, outcome, covered } = row;
  return {
    ...(channel && address
      ? { address: { type: channel, value: address } }
      : { consumerId: consumerId ?? undefined, username, name: name ?? undefined }),
    outcome,
    ...(outcome === 'unreached' && reasonOf(row)),
    covered,
  };
}

function lineOf({ consumerId, username, name, address, outcome, reason, reasonCode }: PersonView): string {
  return csvLine(
    [consumerId, username, name, address?.type, address?.value, outcome, reason, reasonCode].map(
      (text) => text ?? '',
    ),
  );
}

@Injectable()
export class ReachService {
  constructor(
    private readonly reach: ReachRepository,
    private readonly notifications: NotificationsRepository,
  ) {}

  /** A page of them, or with `asCsv` all of them. */
  async people(id: string, query: PeopleQuery, asCsv: boolean): Promise<Page<PersonView> | Download> {
    if (!(await this.notifications.exists(id))) throw notFound('notification');
    if (asCsv) return new Download(`people-${id}.csv`, this.lines(id, query));
    return Page.of(await this.reach.people(id, query, query.size + 1), query).map(viewOf);
  }

  private async *lines(id: string, { outcome, cursor }: PeopleQuery): AsyncGenerator<string> {
    yield BYTE_ORDER_MARK + csvLine(COLUMNS);
    for (;;) {
      const rows = await this.reach.people(id, { outcome, cursor }, LIMITS.pageSize);
      yield rows.map(viewOf).map(lineOf).join('');
      if (rows.length < LIMITS.pageSize) return;
      cursor = rows[rows.length - 1].id;
    }
  }
}
