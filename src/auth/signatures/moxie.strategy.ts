import { Injectable } from '@nestjs/common';
import { PassportStrategy } from '@nestjs/passport';
import type { Request } from 'express';
import { Strategy } from 'passport-hmac';
import { Settings } from '../../platform/config/settings';
import { Problem } from '../../platform/errors/problem';
import { Caller } from '../caller';
import { isSignedAsMoxie, missingMoxieHeader, moxieSignature } from './moxie-scheme';
import { MoxieSettings } from './moxie-settings';
import { SignatureVerifier } from './signature-verifier';

/** Signs the method, the absolute URL, the date and a nonce, but not the body. */
@Injectable()
export class MoxieStrategy extends PassportStrategy(Strategy, 'moxie') {
  constructor(
    private readonly verifier: SignatureVerifier,
    private readonly settings: Settings,
    private readonly moxie: MoxieSettings,
  ) {
    super({ passReqToCallback: true });
  }

  override authenticate(request: Request): void {
    if (!isSignedAsMoxie(request)) return this.fail();
    this._verify(request, request.get('X-Moxie-Key') ?? '', (error, caller) =>
      caller ? this.success(caller) : this.error(error),
    );
  }

  async validate(request: Request, keyId: string): Promise<Caller> {
    const missing = missingMoxieHeader(request);
    if (missing) throw new Problem('unauthenticated', `The ${missing} header is missing.`);

    const { method, originalUrl, protocol, host } = request;
    const [date, nonce, signature] = ['Date', 'X-HMAC-Nonce', 'Authorization'].map(
      (name) => request.get(name) ?? '',
    );
    // The client signs the URL that it called: the public one behind a proxy, or else the one that arrived.
    const urls = [this.settings.publicUrl, `${protocol}://${host}`].map((base) => base + originalUrl);
    const { caller } = await this.verifier.verify({
      scheme: 'moxie',
      method,
      keyId,
      date,
      clock: this.moxie.clock,
      signature: Buffer.from(signature),
      expected: (secret) =>
        urls.map((url) => Buffer.from(moxieSignature(secret, { method, url, date, nonce }))),
    });
    return caller;
  }
}
