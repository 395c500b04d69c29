import type { Pool, PoolClient } from 'pg';

/** Sees every error that PostgreSQL sends on the pool's connections, and can replace them all. */
export class PoolWatch {
  private readonly generationOf = new WeakMap<PoolClient, number>();
  private generation = 0;

  constructor(
    private readonly pool: Pool,
    onError: (error: unknown) => void,
  ) {
    pool.on('acquire', (client) => {
      if (this.generationOf.has(client)) return;
      this.generationOf.set(client, this.generation);
      client.connection.on('errorMessage', onError);
    });
    pool.on('release', (_, client) => {
      // The pool drops a connection that is ending.
      if (this.generationOf.get(client) !== this.generation) client.end(() => undefined);
    });
  }

  /** Closes the idle connections now, and the others once they are released. */
  async renew(): Promise<void> {
    this.generation++;
    await Promise.all(
      Array.from({ length: this.pool.idleCount }, async () => (await this.pool.connect()).release()),
    );
  }
}
