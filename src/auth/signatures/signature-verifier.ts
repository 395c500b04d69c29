import { timingSafeEqual } from 'node:crypto';
import { Injectable, Logger, OnModuleDestroy, OnModuleInit } from '@nestjs/common';
import { Keyring, randomSecret } from '../../platform/config/keyring';
import { messageOf } from '../../platform/errors/caught';
import { Problem, quote } from '../../platform/errors/problem';
import { Ticker } from '../../platform/time/ticker';
import type { WallClock } from '../../platform/time/wall-clock';
import { Caller } from '../caller';
import { Scheme } from '../producer.entity';
import { SignaturesRepository } from './signatures.repository';
import { readSignedDate } from './signed-date';

const TOLERANCE_MS = 5 * 60_000;
const READS = ['GET', 'HEAD'];

export interface SignedRequest {
  scheme: Scheme;
  method: string;
  keyId: string;
  signature: Buffer;
  date: string | undefined;
  /** For a scheme whose clients sign with their local time. */
  clock?: WallClock;
  /** The signatures that a holder of `secret` could have made for this request. */
  expected(secret: string): Buffer[];
}

/** The latest moment that the date can mean, so that its signature is remembered for as long as it could pass. */
function checkDate(text: string | undefined, clock?: WallClock): number {
  if (!text) throw new Problem('stale-date', 'The Date header is missing.');
  const moments = readSignedDate(text, clock);
  const hint = clock?.isUtc ? ' A local time needs MOXIE_TIME_ZONE.' : '';
  if (moments.length === 0) throw new Problem('stale-date', `The date ${quote(text)} cannot be read.${hint}`);
  if (moments.every((moment) => Math.abs(Date.now() - moment) > TOLERANCE_MS)) {
    throw new Problem(
      'stale-date',
      `The date is more than 5 minutes from the server's, ${new Date().toISOString()}.${hint}`,
    );
  }
  return Math.max(...moments);
}

/** One answer for both, so that it does not tell which keys exist. */
function badSignature(): Problem {
  return new Problem('bad-signature', 'The signature does not match, or the key is not known.');
}

/** The checks that all signing schemes share: date, signature, key and replay. */
@Injectable()
export class SignatureVerifier implements OnModuleInit, OnModuleDestroy {
  private readonly logger = new Logger(SignatureVerifier.name);
  private readonly decoy: Buffer;
  private cleaner?: Ticker;

  constructor(
    private readonly repository: SignaturesRepository,
    private readonly keyring: Keyring,
  ) {
    this.decoy = keyring.seal(randomSecret(), '');
  }

  onModuleInit(): void {
    this.cleaner = new Ticker(
      60_000,
      () => this.repository.forgetExpired(),
      (error) => this.logger.warn(`Cannot drop old signatures: ${messageOf(error)}`),
    );
  }

  async onModuleDestroy(): Promise<void> {
    await this.cleaner?.stop();
  }

  /** Refuses what no body could put right. */
  async screen(keyId: string, date: string | undefined): Promise<void> {
    checkDate(date);
    if (!(await this.repository.findKey(keyId))) throw badSignature();
  }

  async verify(request: SignedRequest): Promise<{ caller: Caller; secret: string }> {
    const { scheme, method, keyId, signature } = request;
    const signedAt = checkDate(request.date, request.clock);

    // An unknown key costs the same work and gets the same answer as a wrong signature.
    const key = await this.repository.findKey(keyId);
    const secret = key ? this.keyring.open(key.sealedSecret, keyId) : this.keyring.open(this.decoy, '');
    const matches = request
      .expected(secret)
      .some((one) => one.length === signature.length && timingSafeEqual(one, signature));
    if (!key || !matches) throw badSignature();

    const { id, name, topics, scopes, createdAt, schemes, retired } = key;
    if (retired) throw new Problem('unauthenticated', 'This key has been retired. Sign with its successor.');
    if (!schemes.includes(scheme))
      throw new Problem('unauthenticated', `This key may not use the ${scheme} scheme.`);
    // Kept twice as long as the date is good, in case the machines' clocks differ.
    if (
      !READS.includes(method) &&
      !(await this.repository.markUsed(signature, new Date(signedAt + 2 * TOLERANCE_MS)))
    ) {
      throw new Problem(
        'replayed-signature',
        'This signature was already used, so this is a replay. Sign each request anew.',
      );
    }
    return { caller: { role: 'producer', producer: { id, name, topics, scopes, createdAt } }, secret };
  }
}
