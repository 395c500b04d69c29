import { createHash, createHmac } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { PassportStrategy } from '@nestjs/passport';
import type { Request } from 'express';
import { Strategy } from 'passport-hmac';
import { Problem } from '../../platform/errors/problem';
import { Caller } from '../caller';
import { signatureOf } from './authorization';
import { SignatureVerifier } from './signature-verifier';

const SIGNED_TYPE = 'application/json';

function mediaTypeOf({ headers }: Request): string {
  return (headers['content-type'] ?? '').split(';')[0];
}

/** `json` is the body as JSON.stringify writes it. */
function signatureOfJson(
  secret: string,
  method: string,
  json: string | Buffer | undefined,
  type: string,
  date: string,
): Buffer {
  const bodyHash = json ? createHash('md5').update(json).digest('hex') : '';
  return createHmac('sha1', secret).update([method, bodyHash, type, date].join('\n')).digest();
}

export function passportHmacSignature(
  secret: string,
  method: string,
  body: unknown,
  type: string,
  date: string,
): Buffer {
  return signatureOfJson(secret, method, body ? JSON.stringify(body) : undefined, type, date);
}

/** Under any other type the scheme would leave the body unsigned. */
export function assertBodyIsSigned(request: Request): void {
  const { 'content-length': length, 'transfer-encoding': chunked } = request.headers;
  if ((!chunked && !Number(length)) || mediaTypeOf(request) === SIGNED_TYPE) return;
  throw new Problem(
    'unauthenticated',
    `The passport-hmac scheme signs a body only under Content-Type ${SIGNED_TYPE}.`,
  );
}

/**
 * The library's own scheme. The library checks no date or replay and does not compare in constant time, so
 * the verifier passes a request first, and only then does the library get the secret.
 */
@Injectable()
export class PassportHmacStrategy extends PassportStrategy(Strategy, 'passport-hmac') {
  constructor(private readonly verifier: SignatureVerifier) {
    super({ passReqToCallback: true });
  }

  async validate(request: Request, keyId: string): Promise<[Caller, string]> {
    const { method, headers } = request;
    const type = mediaTypeOf(request);
    const { caller, secret } = await this.verifier.verify({
      scheme: 'passport-hmac',
      method,
      keyId,
      date: headers.date,
      signature: signatureOf(request),
      expected: (secret) => [passportHmacSignature(secret, method, request.body, type, headers.date ?? '')],
    });
    return [caller, secret];
  }

  /** For a body that cannot be parsed. Only whoever has signed its very bytes may learn why. */
  async verifyBytes(request: Request, keyId: string, bytes: Buffer): Promise<void> {
    const { method, headers } = request;
    await this.verifier.verify({
      scheme: 'passport-hmac',
      method,
      keyId,
      date: headers.date,
      signature: signatureOf(request),
      expected: (secret) => [
        signatureOfJson(secret, method, bytes, mediaTypeOf(request), headers.date ?? ''),
      ],
    });
  }
}
