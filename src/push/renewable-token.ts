import { messageOf } from '../platform/errors/caught';

/** No token could be had, so nothing was sent. */
export class SignInFailed extends Error {}

export interface Minted {
  token: string;
  /** How long to use it, which is less than it is good for. */
  useForMs: number;
}

/** A provider's credential that all sends share, and that only one of them renews. */
export class RenewableToken {
  private current?: { token: string; until: number };
  private minting?: Promise<string>;
  private discardedAt = -Infinity;

  /** A refused token is replaced at most once in `restMs`, since a second refusal has another cause than age. */
  constructor(
    private readonly mint: () => Promise<Minted>,
    private readonly restMs: number,
  ) {}

  /** Runs `send` with the token, and once more with a new one if the answer says that it is stale. */
  async use<Answer>(
    send: (token: string) => Promise<Answer>,
    isStale: (answer: Answer) => boolean,
  ): Promise<Answer> {
    const token = await this.get();
    const answer = await send(token);
    if (!isStale(answer)) return answer;
    if (this.current?.token === token) {
      if (Date.now() - this.discardedAt < this.restMs) return answer;
      this.current = undefined;
      this.discardedAt = Date.now();
    }
    return send(await this.get());
  }

  private async get(): Promise<string> {
    if (this.current && this.current.until > Date.now()) return this.current.token;
    return (this.minting ??= this.renew().finally(() => (this.minting = undefined)));
  }

  private async renew(): Promise<string> {
    const { token, useForMs } = await this.mint().catch((error: unknown) => {
      throw new SignInFailed(messageOf(error), { cause: error });
    });
    this.current = { token, until: Date.now() + useForMs };
    return token;
  }
}
