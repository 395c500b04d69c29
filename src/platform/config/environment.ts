import { existsSync, readFileSync } from 'node:fs';
import { parseEnv } from 'node:util';
import { messageOf } from '../errors/caught';
import { Problem } from '../errors/problem';
import { StartFailure } from '../errors/start-failure';
import { PROXY_VARIABLES } from '../network/proxies';
import { decodeText } from '../text/encoding';
import { nearestName } from '../text/nearest';
import { type Assignment, parseEnvFile } from './env-file';
import { keepingStoredData } from './missed-settings';
import { COMPOSE_SETTINGS, settingNames } from './setting-names';
import type { Environment, SettingWarning } from './settings-source';

export interface LoadedEnvironment {
  environment: Environment;
  warnings: SettingWarning[];
}

const SECRET_NAME = /(SECRET|TOKEN|PASSWORD|PASSPHRASE|PRIVATE_KEY)$/;
/** A word processor's quotes around a value, or a plain one that is never closed. */
const KEPT_QUOTES = /^[“„‘‚«»].*[“”‘’«»]\s*$|^(["'])(?!.*\1)/;

function readSaved(): string {
  try {
    return decodeText(readFileSync('.env'));
  } catch (error) {
    const cause = error instanceof Problem ? 'its code page is unclear. Save it as UTF-8.' : messageOf(error);
    throw new StartFailure(`.env cannot be read: ${cause}`);
  }
}

/** A proxy's variable has two spellings, and the environment wins in either. */
function isOverridden(name: string): boolean {
  const spellings = PROXY_VARIABLES.includes(name.toUpperCase())
    ? [name.toUpperCase(), name.toLowerCase()]
    : [name];
  return spellings.some((spelling) => spelling in process.env);
}

// No warning repeats a value, since it may be a secret.
function warningOf({ name, value, cut }: Assignment, known: Set<string>): SettingWarning | undefined {
  if (COMPOSE_SETTINGS.test(name)) return undefined;
  if (!known.has(name)) {
    const nearest = nearestName(name, known);
    const advice = nearest ? `Did you mean ${nearest}?` : '.env.example lists them all.';
    return { setting: nearest, text: `${name} in .env is not a setting of Tocsin. ${advice}` };
  }
  if (cut) {
    const [cause, remedy] =
      cut.by === '#'
        ? ['#, which begins a comment', 'in single quotes']
        : ['its closing quote', 'in quotes of a kind that it does not hold'];
    const isLoginOfUrl = value.includes('://') && cut.lost.includes('@');
    // Read whole, it would no longer be the key that the database was set up with.
    const caution = name === 'APP_SECRET' ? ' If it is in use already, first see docs/operations.md.' : '';
    return {
      setting: name,
      text: `${name} in .env is cut short by ${cause}. Put the whole value ${remedy}.${caution}`,
      isWeakSecret: SECRET_NAME.test(name) || isLoginOfUrl,
    };
  }
  if (KEPT_QUOTES.test(value)) {
    const text = `The quotation marks of ${name} in .env are read as part of it. Use a pair of plain quotes.`;
    return { setting: name, text };
  }
  return undefined;
}

/** The process environment over `.env` in the working directory, and what is amiss in that file. */
export function loadEnvironment(): LoadedEnvironment {
  if (!existsSync('.env')) return { environment: process.env, warnings: [] };
  const text = readSaved();
  const { assignments, strayLines } = parseEnvFile(text);
  const lastOfEach = new Map(assignments.map((assignment) => [assignment.name, assignment]));
  const used = [...lastOfEach.values()].filter(({ name }) => !isOverridden(name));
  const { environment, warnings } = keepingStoredData(
    { ...Object.fromEntries(used.map(({ name, value }) => [name, value])), ...process.env },
    { ...parseEnv(text), ...process.env },
  );
  const known = settingNames();
  return {
    environment,
    warnings: [
      ...strayLines.map((line) => ({ text: `Line ${line} of .env is not NAME=value, so it is ignored.` })),
      ...used.flatMap((assignment) => warningOf(assignment, known) ?? []),
      ...warnings,
    ],
  };
}
