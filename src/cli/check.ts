import { Logger } from '@nestjs/common';
import { addressFormOf } from '../channel-types/channel-types';
import type { Finding } from '../check/finding';
import { runChecks, sendTestMessage, type TestMessage } from '../check/run-checks';
import { Setup } from '../check/setup';
import { loadEnvironment } from '../platform/config/environment';
import { Problem } from '../platform/errors/problem';
import { EXIT, type ExitCode, usageFailure } from './failure';
import { type Output, table } from './output';

export interface CheckOptions {
  send?: string;
  provider?: string;
}

function testMessageOf({ send, provider }: CheckOptions): TestMessage | undefined {
  if (send === undefined) {
    if (provider !== undefined) throw usageFailure('--provider needs --send.');
    return undefined;
  }
  const channel = send.includes('@') ? 'EMAIL' : 'SMS';
  try {
    return { channel, address: addressFormOf(channel).read(send.trim(), '--send'), provider };
  } catch (error) {
    throw error instanceof Problem ? usageFailure(error.message) : error;
  }
}

function report(findings: Finding[]): string {
  return table(findings.map(({ status, name, detail }) => [status, name, detail.replace(/\s+/g, ' ')]));
}

export async function check(options: CheckOptions, output: Output): Promise<ExitCode> {
  const message = testMessageOf(options);
  if (process.stderr.isTTY) output.note('Testing. A server that does not respond takes up to 40 seconds.');
  // What the server's parts would log is in the findings.
  Logger.overrideLogger(false);
  // Loads every module, so that all their settings are read.
  await import('../app.module.js');
  const { environment, warnings } = loadEnvironment();
  const setup = new Setup(environment, warnings);
  const checks = await runChecks(setup);
  // Afterwards, since a provider may allow only one login at a time.
  if (message) checks.push(await sendTestMessage(setup, message));
  const ok = checks.every(({ status }) => status !== 'failed');
  output.result({ ok, checks }, report(checks));
  return ok ? EXIT.done : EXIT.failed;
}
