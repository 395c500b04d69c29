import { ExecutionContext, Injectable } from '@nestjs/common';
import { AuthGuard } from '@nestjs/passport';
import type { Request } from 'express';
import { Problem } from '../../platform/errors/problem';
import { BodyTurns } from '../../platform/http/body-turns';
import { callerNameOf } from '../../platform/http/caller-name';
import { checkBodyHeaders, isParsed, parsedBody, receiveBody } from '../../platform/http/request-body';
import { SCHEMES } from '../producer.entity';
import { credentialsOf, isSignedWithSha256, signedDateOf } from './authorization';
import { isSignedAsMoxie } from './moxie-scheme';
import { assertBodyIsSigned, PassportHmacStrategy } from './passport-hmac.strategy';
import { SignatureVerifier } from './signature-verifier';

function unreadable(): Problem {
  return new Problem(
    'unauthenticated',
    'Authorization must be "Bearer TOKEN" or "HMAC-SHA256 KEYID:BASE64", or come with X-Moxie-Key.',
  );
}

/** Tries the signing schemes in turn, and leaves the producer in `request.user`. */
@Injectable()
export class SignatureGuard extends AuthGuard([...SCHEMES]) {
  constructor(
    private readonly verifier: SignatureVerifier,
    private readonly passportHmac: PassportHmacStrategy,
    private readonly turns: BodyTurns,
  ) {
    super();
  }

  override async canActivate(context: ExecutionContext): Promise<boolean> {
    const request = context.switchToHttp().getRequest<Request>();
    if (isSignedAsMoxie(request)) return this.verify(context);
    const keyId = credentialsOf(request)?.keyId;
    if (!keyId) throw unreadable();

    // All that the headers can tell is asked before the key, so that the answer is the same for any key.
    const signsBytes = isSignedWithSha256(request);
    checkBodyHeaders(context);
    if (signsBytes && !request.get('X-HMAC-Nonce'))
      throw new Problem('unauthenticated', 'The X-HMAC-Nonce header is missing.');
    if (!signsBytes && isParsed(context)) assertBodyIsSigned(request);
    // A body that came with the headers is small, and not worth a second look-up of the key.
    if (!request.complete) await this.verifier.screen(keyId, signedDateOf(request));

    const { size } = await receiveBody(context);
    if (signsBytes) return this.verify(context);
    return this.turns.run(callerNameOf(request), size, () => this.verifyParsed(context, request, keyId));
  }

  override handleRequest<Caller>(error: Error | null, caller: Caller | false): Caller {
    if (error) throw error;
    if (!caller) throw unreadable();
    return caller;
  }

  private async verify(context: ExecutionContext): Promise<boolean> {
    return (await super.canActivate(context)) as boolean;
  }

  /** passport-hmac signs the parsed body. It is let go again, since the request must then wait for its own turn. */
  private async verifyParsed(context: ExecutionContext, request: Request, keyId: string): Promise<boolean> {
    const body = await receiveBody(context);
    try {
      request.body = isParsed(context) ? await parsedBody(context) : undefined;
    } catch (error) {
      if (error instanceof Problem) await this.passportHmac.verifyBytes(request, keyId, await body.bytes());
      throw error;
    }
    return this.verify(context).finally(() => (request.body = undefined));
  }
}
