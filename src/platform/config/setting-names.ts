import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { PROXY_VARIABLES } from '../network/proxies';
import { PACKAGE_ROOT } from '../package-root';

/** What the commands read that call a running Tocsin. */
export const CLIENT_SETTINGS = [
  ...['HOST', 'PORT', 'DATA_DIR', 'ADMIN_TOKEN'],
  ...['TOCSIN_URL', 'TOCSIN_PRODUCER', 'TOCSIN_KEY_ID', 'TOCSIN_SECRET'],
];

/** compose.yaml reads the same file. */
export const COMPOSE_SETTINGS = /^(POSTGRES_PASSWORD|COMPOSE_\w+)$/;

/** Both relays share these. Each has the other SMTP settings for itself. */
const OF_ALL_RELAYS = ['SMTP_CONNECTIONS', 'SMTP_TIMEOUT'];

/** Every setting. `.env.example` is the one list of them, and a test holds it to the code. */
export function settingNames(): Set<string> {
  const example = readFileSync(join(PACKAGE_ROOT, '.env.example'), 'utf8');
  const listed = example.match(/(?<=^# ?)[A-Z][A-Z\d_]+(?==)/gm) ?? [];
  const ofFallback = listed
    .filter((name) => !OF_ALL_RELAYS.includes(name))
    .map((name) => name.replace(/^SMTP_(?!FALLBACK_)/, 'SMTP_FALLBACK_'));
  const inLowerCase = PROXY_VARIABLES.map((name) => name.toLowerCase());
  return new Set([...listed, ...ofFallback, ...inLowerCase, ...CLIENT_SETTINGS]);
}
