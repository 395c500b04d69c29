import { Injectable } from '@nestjs/common';
import { Audit } from '../audit/audit';
import { type Caller, operatorOf } from '../auth/caller';
import { OperatorTokensRepository } from '../auth/operator-tokens.repository';
import { type IssuedTokenView, type TokenInput, type TokenView, tokenViewOf } from '../auth/token.dto';
import { found, notFound, Problem } from '../platform/errors/problem';
import { Page, type PageQuery } from '../platform/http/answers';
import { OperatorsRepository } from '../auth/operators.repository';
import { OperatorLinks } from './sign-in/operator-links';
import type { OperatorLinkView } from './sign-in/sign-in.dto';

function assertOwnOrAdmin(caller: Caller, operatorId: string): void {
  if (caller.role !== 'admin' && operatorOf(caller)?.id !== operatorId)
    throw new Problem('forbidden', 'This belongs to another operator.');
}

/** What opens an operator's account: tokens, sessions and links. */
@Injectable()
export class OperatorAccessService {
  constructor(
    private readonly operators: OperatorsRepository,
    private readonly tokens: OperatorTokensRepository,
    private readonly links: OperatorLinks,
    private readonly audit: Audit,
  ) {}

  issueToken(caller: Caller, id: string, input: TokenInput): Promise<IssuedTokenView> {
    return this.operators.changing(async (transaction) => {
      const { name } = found(await this.operators.find(id, transaction), 'operator');
      const issued = await this.tokens.issue(transaction, id, input.name);
      await this.audit.record(transaction, caller, 'token.create', {
        type: 'operator',
        id,
        name,
        tokenId: issued.id,
      });
      return Object.assign(tokenViewOf(issued), { token: issued.token });
    });
  }

  async listTokens(caller: Caller, id: string, query: PageQuery): Promise<Page<TokenView>> {
    assertOwnOrAdmin(caller, id);
    found(await this.operators.find(id), 'operator');
    return Page.of(await this.tokens.list(id, query.size + 1, query.cursor), query).map(tokenViewOf);
  }

  revokeToken(caller: Caller, id: string, tokenId: string): Promise<void> {
    assertOwnOrAdmin(caller, id);
    const action = 'tokenId' in caller && caller.tokenId === tokenId ? 'operator.sign-out' : 'token.revoke';
    return this.operators.changing(async (transaction) => {
      const { name } = found(await this.operators.find(id, transaction), 'operator');
      if (!(await this.tokens.revoke(transaction, id, tokenId))) throw notFound('token');
      await this.audit.record(transaction, caller, action, { type: 'operator', id, name, tokenId });
    });
  }

  makeLink(caller: Caller, id: string): Promise<OperatorLinkView> {
    return this.operators.changing(async (transaction) => {
      const { name } = found(await this.operators.find(id, transaction), 'operator');
      await this.audit.record(transaction, caller, 'operator.link', { type: 'operator', id, name });
      return this.links.make(transaction, id);
    });
  }
}
