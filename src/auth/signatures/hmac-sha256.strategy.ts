import { createHmac } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { PassportStrategy } from '@nestjs/passport';
import type { Request } from 'express';
import { Strategy } from 'passport-hmac';
import { Settings } from '../../platform/config/settings';
import { receivedBodyOf } from '../../platform/http/request-body';
import { Caller } from '../caller';
import { credentialsOf, isSignedWithSha256, signatureOf, signedDateOf } from './authorization';
import { SignatureVerifier } from './signature-verifier';

/** Signs the method, the path with its query, the raw body, the date and a nonce. */
@Injectable()
export class HmacSha256Strategy extends PassportStrategy(Strategy, 'hmac-sha256') {
  /** A proxy that serves Tocsin under a path strips it, but the client has signed it. */
  private readonly mountPaths: string[];

  constructor(
    private readonly verifier: SignatureVerifier,
    settings: Settings,
  ) {
    super({ passReqToCallback: true });
    this.mountPaths = [...new Set(['', new URL(settings.publicUrl).pathname.replace(/\/$/, '')])];
  }

  override authenticate(request: Request): void {
    const credentials = credentialsOf(request);
    if (!credentials || !isSignedWithSha256(request)) return this.fail();
    this._verify(request, credentials.keyId, (error, caller) =>
      caller ? this.success(caller) : this.error(error),
    );
  }

  async validate(request: Request, keyId: string): Promise<Caller> {
    const { method, originalUrl } = request;
    const date = signedDateOf(request);
    const nonce = request.get('X-HMAC-Nonce');
    const bodyHash = receivedBodyOf(request).sha256;
    const texts = this.mountPaths.map((mount) =>
      [method, mount + originalUrl, bodyHash, date, nonce].join('\n'),
    );
    const { caller } = await this.verifier.verify({
      scheme: 'hmac-sha256',
      method,
      keyId,
      date,
      signature: signatureOf(request),
      expected: (secret) => texts.map((text) => createHmac('sha256', secret).update(text).digest()),
    });
    return caller;
  }
}
