import { randomUUID } from 'node:crypto';
import Redis from 'ioredis';
import { NO_REDIS, type Settings } from '../platform/config/settings';
import { hasRedisServer } from '../platform/embedded/redis';
import { explainRedisFailure } from '../platform/queue/redis-failure';
import { PROBE } from '../platform/queue/redis-health';
import { failed, type Finding, findingOf, ok, okUnless, type Verdict } from './finding';
import { NOT_TESTED, type Setup } from './setup';

const TIMEOUT_MS = 10_000;

function verdictOfInfo(info: string): Verdict {
  const field = (name: string): string | undefined => new RegExp(`^${name}:(\\S+)`, 'm').exec(info)?.[1];
  const policy = field('maxmemory_policy');
  const evicts = policy && policy !== 'noeviction' && field('maxmemory') !== '0';
  return okUnless(
    evicts
      ? [
          `When full it drops queued work (${policy}), which delays alerts. Set its maxmemory-policy to noeviction.`,
        ]
      : [],
    'Redis accepts the login and takes writes.',
  );
}

async function testRedis(url: string, { redisTls: tls }: Settings): Promise<Verdict> {
  const timeouts = { connectTimeout: TIMEOUT_MS, commandTimeout: TIMEOUT_MS };
  const redis = new Redis(url, { tls, ...timeouts, lazyConnect: true, retryStrategy: () => null });
  // A command is told only that the connection closed.
  let cause: unknown;
  redis.on('error', (error) => (cause ??= error));
  try {
    await redis.connect();
    await redis.eval(PROBE, 1, `tocsin:check:${randomUUID()}`);
    return verdictOfInfo(await redis.info('memory'));
  } catch (error) {
    return failed(`Cannot use the Redis at REDIS_URL: ${explainRedisFailure(cause ?? error)}`);
  } finally {
    redis.disconnect();
  }
}

export function checkRedis(setup: Setup): Promise<Finding> {
  const { redisUrl, role } = setup.core;
  return findingOf('redis', 'Check REDIS_URL.', () => {
    if (setup.refuses(/^REDIS_/)) return NOT_TESTED;
    if (redisUrl && redisUrl !== NO_REDIS) return testRedis(redisUrl, setup.core);
    const isPrivate = !redisUrl && role === 'all' && hasRedisServer();
    return ok(isPrivate ? 'Tocsin starts a private one.' : 'None is used, so deliveries run in-process.');
  });
}
