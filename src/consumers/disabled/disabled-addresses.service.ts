import { Injectable } from '@nestjs/common';
import { Database } from '../../platform/database/database';
import { invalid } from '../../platform/errors/problem';
import { NamePageQuery, Page } from '../../platform/http/answers';
import { DisabledAddressView, DisabledFilter, EnabledView, EnablingQuery } from './disabled-addresses.dto';
import { DisabledAddress, DisabledAddressesRepository } from './disabled-addresses.repository';

function viewOf(address: DisabledAddress): DisabledAddressView {
  const { consumerId, username, type, value, cause, disabledReason, disabledAt } = address;
  const known = { disabledReason: disabledReason ?? undefined, disabledAt: disabledAt ?? undefined };
  return { consumerId, username, type, value, cause, ...known };
}

@Injectable()
export class DisabledAddressesService {
  constructor(
    private readonly database: Database,
    private readonly addresses: DisabledAddressesRepository,
  ) {}

  async list(filter: DisabledFilter, page: NamePageQuery): Promise<Page<DisabledAddressView>> {
    return Page.of(await this.addresses.list(filter, page.cursor, page.size + 1), page).map(viewOf);
  }

  enable({ type, reason, since, dryRun = false }: EnablingQuery): Promise<EnabledView> {
    // Mail to every dead address there ever was would harm the sender's standing with all relays.
    if (!(type ?? reason ?? since)) throw invalid('type', 'is required, unless reason or since is given');
    const filter = { type, reason, since };
    return this.database.transaction(async (transaction) => {
      const { refused, ...kept } = await this.addresses.count(filter, transaction);
      const enabled = dryRun ? refused : await this.addresses.enableRefused(transaction, filter);
      return { enabled, kept, dryRun };
    });
  }
}
