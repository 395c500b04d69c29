import { Logger } from '@nestjs/common';
import { messageOf } from '../errors/caught';
import { RepeatFilter } from '../errors/repeat-filter';
import { Ticker } from '../time/ticker';
import type { PrivateServer } from './private-server';

const RETRY_MS = 2000;

export type KeptServer = Omit<PrivateServer, 'ended'>;

/** Starts a private server again whenever it ends, for as long as it takes. `restart` must keep its address. */
export function keepRunning(
  name: string,
  first: PrivateServer,
  restart: () => Promise<PrivateServer>,
): KeptServer {
  const logger = new Logger(name);
  const failures = new RepeatFilter();
  let server: PrivateServer | undefined;
  let isStopping = false;

  const watch = (started: PrivateServer): void => {
    server = started;
    void started.ended.then((lastWords) => {
      server = undefined;
      if (!isStopping) logger.error(`The private ${name} stopped, and will be started again: ${lastWords}`);
    });
  };
  const restarter = new Ticker(
    RETRY_MS,
    async () => {
      if (server) return;
      watch(await restart());
      logger.log(`The private ${name} is back.`);
    },
    (error) => {
      // Each failure's text differs, by its time and process id.
      if (failures.isNews(name)) logger.error(messageOf(error));
    },
  );
  watch(first);

  return {
    url: first.url,
    stop: async () => {
      isStopping = true;
      await restarter.stop();
      await server?.stop();
    },
  };
}
