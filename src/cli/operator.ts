import type { TocsinClient } from '../client/client';
import type { OperatorView } from '../operators/operator.dto';
import type { OperatorLinkView } from '../operators/sign-in/sign-in.dto';
import { Connection, type ConnectionOptions } from './connection';
import { EXIT, type ExitCode, usageFailure } from './failure';
import { type Output, table } from './output';

export interface OperatorOptions extends ConnectionOptions {
  name: string;
  role: string;
  topic?: string[];
}

const PAGE = 500;

async function allOperators(admin: TocsinClient): Promise<OperatorView[]> {
  const operators: OperatorView[] = [];
  for (let cursor = ''; ;) {
    const page = await admin.request<OperatorView[]>('GET', `/admin/operators?limit=${PAGE}${cursor}`);
    operators.push(...page);
    if (page.length < PAGE) return operators;
    cursor = `&cursor=${page[PAGE - 1].id}`;
  }
}

async function printLink(admin: TocsinClient, operator: OperatorView, output: Output): Promise<ExitCode> {
  const link = await admin.request<OperatorLinkView>('POST', `/admin/operators/${operator.id}/links`);
  output.note(`This link signs ${operator.name} in, once, until ${String(link.expiresAt)}.`);
  output.result(Object.assign(operator, link), link.url);
  return EXIT.done;
}

export async function addOperator(
  email: string,
  options: OperatorOptions,
  output: Output,
): Promise<ExitCode> {
  const { name, role, topic: topics } = options;
  const admin = new Connection(options, output).asAdmin();
  const operator = await admin.request<OperatorView>('POST', '/admin/operators', {
    body: { email, name, role, topics },
  });
  if (role === 'sender' && !topics) output.note('Without --topic, a sender may not send yet.');
  return printLink(admin, operator, output);
}

export async function linkOperator(
  email: string,
  options: ConnectionOptions,
  output: Output,
): Promise<ExitCode> {
  const admin = new Connection(options, output).asAdmin();
  const operator = (await allOperators(admin)).find((one) => one.email.toLowerCase() === email.toLowerCase());
  if (!operator)
    throw usageFailure(`No operator has the address ${email}. "tocsin operator list" shows them.`);
  return printLink(admin, operator, output);
}

export async function listOperators(options: ConnectionOptions, output: Output): Promise<ExitCode> {
  const operators = await allOperators(new Connection(options, output).asAdmin());
  const rows = operators.map(({ email, name, role, topics }) => [
    email,
    name,
    role,
    role === 'sender' ? (topics ?? []).join(' ') : '',
  ]);
  output.result(operators, table([['E-MAIL', 'NAME', 'ROLE', 'TOPICS'], ...rows]));
  return EXIT.done;
}
