import { codeOf } from '../errors/caught';
import { ProxyFailure } from './proxy-tunnel';

const BEFORE_CONNECTING =
  /^(ECONNREFUSED|ENOTFOUND|EAI_\w+|UND_ERR_CONNECT_TIMEOUT|ERR_TLS_\w+|ERR_SSL_WRONG_VERSION_NUMBER|\w*CERT\w*|UNABLE_TO_VERIFY_\w+)$/;

/** Whether a request that ended in this error surely never left. */
export function neverConnected(error: unknown): boolean {
  if (error instanceof ProxyFailure) return true;
  if (!(error instanceof Error)) return false;
  const { syscall } = error as NodeJS.ErrnoException;
  return syscall === 'connect' || BEFORE_CONNECTING.test(codeOf(error) ?? '') || neverConnected(error.cause);
}

/** A gateway gives these when the server behind it, which may have done the work, did not respond. */
export function isLostAtGateway(status: number): boolean {
  return status === 502 || status === 504;
}
