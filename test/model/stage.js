const { Tocsin } = require('../support/tocsin');
const { Relay } = require('./relay');

/** Gives a suite a relay, an API process and a worker that can be restarted while the API goes on. */
function useStage() {
  const stage = { relay: new Relay() };
  const launchWorker = () => (stage.worker = stage.api.sibling({ ROLE: 'worker' }));
  const unexpectedErrorsOf = ({ program }) => program.logs.filter(({ msg }) => msg === 'Unexpected error');

  /** Resolves once the worker has ended. Its successor is then still starting. */
  stage.restartWorker = async (signal) => {
    const worker = await stage.worker;
    // A worker that is asked to stop waits for the replies to what it has sent.
    const isAsked = signal === 'SIGTERM';
    const result = await (isAsked ? stage.relay.whileOpen(() => worker.stop()) : worker.stop(signal));
    launchWorker();
    if (result !== (isAsked ? 0 : signal))
      throw new Error(`The worker ended with ${result}:\n${worker.program.output}`);
    expect(unexpectedErrorsOf(worker)).toEqual([]);
  };

  beforeAll(async () => {
    await stage.relay.start();
    stage.api = await Tocsin.start({
      ROLE: 'api',
      SMTP_URL: stage.relay.url,
      // Fewer than there are people, so that some mails are on the wire while others wait.
      SMTP_CONNECTIONS: '3',
      SMTP_TIMEOUT: '5m',
      LEASE_TIME: '3s',
      // Their sum is how long a delivery waits for a paused relay, and that must outlast a worker's restart.
      RETRY_SCHEDULE: [...Array(30).fill('50ms'), '10m'].join(),
    });
    launchWorker();
  }, 150_000);

  afterAll(async () => {
    const processes = [stage.api, await stage.worker];
    const codes = await stage.relay.whileOpen(() => Promise.all(processes.map((one) => one.stop())));
    await stage.relay.stop();
    expect([codes, processes.flatMap(unexpectedErrorsOf)]).toEqual([[0, 0], []]);
  });
  return stage;
}

module.exports = { useStage };
