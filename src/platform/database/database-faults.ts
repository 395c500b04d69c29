import { codeOf, messageOf } from '../errors/caught';

/** Why the database cannot do its work, through no fault of the statement. */
export const DATABASE_FAULTS = {
  down: 'The database is not available.',
  full: "The database's disk is full.",
  readOnly: 'The database is read-only.',
  outOfMemory: 'The database is out of memory.',
  storage: "The database's disk is failing.",
} as const;

export type DatabaseFault = keyof typeof DATABASE_FAULTS;

const BY_SQLSTATE = new Map<string | undefined, DatabaseFault>([
  ['53100', 'full'],
  ['25006', 'readOnly'],
  ['53200', 'outOfMemory'],
  ['58030', 'storage'],
]);

const DOWN_CODES =
  /^(08...|57P0[123]|53300|ECONNREFUSED|ECONNRESET|EPIPE|ETIMEDOUT|ENOTFOUND|EAI_AGAIN|EHOSTUNREACH|ENETUNREACH)$/;
const DOWN_MESSAGES =
  /^(Connection terminated|timeout exceeded when trying to connect|Client has encountered|Query runner already released)/;

export function databaseFaultOf(error: unknown): DatabaseFault | undefined {
  const [code, message] = [codeOf(error), messageOf(error)];
  // PostgreSQL has no code of its own for a quota, or for a file system that was remounted read-only.
  if (/^could not .*: (Disk quota exceeded|No space left on device)$/.test(message)) return 'full';
  if (/^could not .*: Read-only file system$/.test(message)) return 'readOnly';
  return (
    BY_SQLSTATE.get(code) ?? (DOWN_CODES.test(code ?? '') || DOWN_MESSAGES.test(message) ? 'down' : undefined)
  );
}
