import type { Request } from 'express';

const SHA256_PREFIX = /^HMAC-SHA256 /i;

/** The parts of `Authorization: WORD KEYID:BASE64`. */
export function credentialsOf(request: Request): { keyId: string; signature: Buffer } | undefined {
  const match = /^\S+ +([^\s:]+):([A-Za-z\d+/]+={0,2})$/.exec(request.headers.authorization ?? '');
  return match ? { keyId: match[1], signature: Buffer.from(match[2], 'base64') } : undefined;
}

export function isSignedWithSha256(request: Request): boolean {
  return SHA256_PREFIX.test(request.headers.authorization ?? '');
}

export function signedDateOf(request: Request): string | undefined {
  return (isSignedWithSha256(request) ? request.get('X-Date') : undefined) ?? request.get('Date');
}

export function signatureOf(request: Request): Buffer {
  return credentialsOf(request)?.signature ?? Buffer.alloc(0);
}
