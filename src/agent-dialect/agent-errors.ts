import { Catch } from '@nestjs/common';
import type { Response } from 'express';
import type { Problem, ProblemCode } from '../platform/errors/problem';
import { ProblemFilter } from '../platform/http/problem.filter';
import { Flag, Prose, Text } from '../platform/input/fields';

export class AgentFailure {
  @Flag('Always false.', { example: false })
  success!: boolean;

  @Text('Always "failure".', { example: 'failure' })
  status!: string;

  @Text('The kind of fault, for programs.', { example: 'ERR_ILLEGAL_ARGUMENT' })
  error_code!: string;

  @Text('What was asked for.', { example: 'messages' })
  action!: string;

  @Prose('What went wrong.', { example: 'user: is required' })
  reason!: string;

  @Text('The first bad field or parameter.', { optional: true, example: 'user' })
  param?: string;
}

const CODES: Partial<Record<ProblemCode, string>> = {
  'malformed-body': 'ERR_INVALID_JSON',
  forbidden: 'ERR_FORBIDDEN',
  'not-found': 'ERR_NOT_FOUND',
  'rate-limited': 'ERR_TOO_MANY_REQUESTS',
  unavailable: 'ERR_UNAVAILABLE',
  internal: 'ERR_UNCHECKED_EXCEPTION',
};

/** All other mistakes of a client's are 400 in this API. */
const OWN_STATUSES = [401, 403, 429, 500, 503];

function errorCodeOf({ code, status }: Problem, param: string | undefined, method: string): string {
  if (status === 401) return 'ERR_NOT_AUTHORIZED';
  if (param === 'created-before') return 'ERR_BAD_QUERY_PARAMETER';
  const isInBody = param && param !== 'user' && ['POST', 'PUT'].includes(method);
  return CODES[code] ?? (isInBody ? 'ERR_BAD_OR_MISSING_FIELD' : 'ERR_ILLEGAL_ARGUMENT');
}

@Catch()
export class AgentFilter extends ProblemFilter {
  constructor(private readonly action: string) {
    super();
  }

  protected override send(response: Response, problem: Problem): void {
    const param = problem.errors.at(0)?.path || undefined;
    const body: AgentFailure = {
      success: false,
      status: 'failure',
      error_code: errorCodeOf(problem, param, response.req.method),
      action: this.action,
      reason: problem.message,
      param,
    };
    response.status(OWN_STATUSES.includes(problem.status) ? problem.status : 400).json(body);
  }
}
