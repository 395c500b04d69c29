import { createHash } from 'node:crypto';

// Tokens are 256 random bits, so a fast hash protects them as well as a slow one.
export function hashOf(token: string): Buffer {
  return createHash('sha256').update(token).digest();
}
