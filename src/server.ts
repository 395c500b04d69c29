import { NestFactory } from '@nestjs/core';
import type { NestExpressApplication } from '@nestjs/platform-express';
import { setFlagsFromString } from 'node:v8';
import { serveApiConsole } from './api-console/api-console';
import { AppModule } from './app.module';
import { QUEUE_BOARD_PATH, QueueBoard } from './operations/queue-board';
import { type MissingAdmin, SetupService } from './operators/setup/setup.service';
import type { GivenSettings } from './platform/config/settings';
import { DatabaseHealth } from './platform/database/database-health';
import { assertCanListen, listenFailure } from './platform/embedded/ports';
import { provision, Provisions } from './platform/embedded/provision';
import { JsonLogger } from './platform/http/logging';
import { middlewareFor } from './platform/http/middleware';
import { Dispatcher } from './platform/queue/dispatcher';

/** Longer than the idle time of common proxies, which would otherwise send into a closing connection. */
const KEEP_ALIVE_MS = 65_000;
const PATIENCE_WITH_REQUESTS_MS = 10_000;

export interface RunningServer extends Omit<Provisions, 'release'> {
  /** Set while no operator is an admin. */
  missingAdmin?: MissingAdmin;
  /** Finishes the sends and requests in flight, and then stops the private servers. */
  stop(): Promise<void>;
}

async function closeGracefully(app: NestExpressApplication): Promise<void> {
  await app.get(Dispatcher).drain();
  const server = app.getHttpServer();
  const idle = setInterval(() => server.closeIdleConnections(), 100);
  const overdue = setTimeout(() => server.closeAllConnections(), PATIENCE_WITH_REQUESTS_MS);
  try {
    await app.close();
  } finally {
    clearInterval(idle);
    clearTimeout(overdue);
  }
}

async function listen({ settings, postgres }: Provisions): Promise<NestExpressApplication> {
  const app = await NestFactory.create<NestExpressApplication>(AppModule.register(settings), {
    bodyParser: false,
    abortOnError: false,
    logger: false,
  });
  if (postgres) app.get(DatabaseHealth).keepsDataIn(settings.dataDir);
  app.set('trust proxy', (address: string) => settings.trustProxy.includes(address));
  app.use(app.get(JsonLogger).requests, ...middlewareFor(settings));
  app.use(QUEUE_BOARD_PATH, app.get(QueueBoard).handler);
  serveApiConsole(app, settings);
  app.getHttpServer().keepAliveTimeout = KEEP_ALIVE_MS;
  await app.init();
  await app.listen(settings.port, settings.host).catch(async (error: unknown) => {
    await closeGracefully(app);
    throw listenFailure(error, settings.host, settings.port);
  });
  // Only now, since Nest would log a line for every module and route.
  app.useLogger(app.get(JsonLogger));
  return app;
}

/** Starts Tocsin with whatever private servers it needs. */
export async function startServer(given: GivenSettings): Promise<RunningServer> {
  // V8 would let garbage grow to four times the live heap, and a broadcast makes garbage fast.
  setFlagsFromString('--heap-growing-percent=60');
  await assertCanListen(given.host, given.port);
  const provisions = await provision(given);
  try {
    const app = await listen(provisions);
    const missingAdmin = await app.get(SetupService).missingAdmin();
    return {
      ...provisions,
      missingAdmin,
      stop: () => closeGracefully(app).finally(() => provisions.release()),
    };
  } catch (error) {
    await provisions.release();
    throw error;
  }
}
