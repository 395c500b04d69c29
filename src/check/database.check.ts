import { DataSource, type DataSourceOptions } from 'typeorm';
import { Keyring } from '../platform/config/keyring';
import type { Settings } from '../platform/config/settings';
import { assertFitForNewInstallation } from '../platform/config/weak-secrets';
import { assertSuitable, connect } from '../platform/database/connect';
import { Database } from '../platform/database/database';
import { DATABASE_FAULTS, databaseFaultOf } from '../platform/database/database-faults';
import { DatabaseHealth } from '../platform/database/database-health';
import { connectionOptions } from '../platform/database/database.module';
import { readInstallation } from '../platform/database/installation';
import { codeOf, withAdvice } from '../platform/errors/caught';
import { StartFailure } from '../platform/errors/start-failure';
import { inspectEmbedded } from './embedded.check';
import { failed, type Finding, findingOf, okUnless, type Verdict, warning } from './finding';
import { NOT_TESTED, type Setup } from './setup';
import { checkSocialAccounts, readSocialAccounts, type SocialLogin } from './social.check';

const NO_PRIVILEGE = '42501';
const READ_ONLY =
  'The database is read-only. Point DATABASE_URL at the primary, or turn off default_transaction_read_only.';

const FACTS = `SELECT split_part(current_setting('server_version'), ' ', 1) AS version,
  current_setting('transaction_read_only')::boolean AS "isReadOnly",
  current_setting('max_connections')::int AS "mostConnections",
  coalesce(has_schema_privilege(current_schema(), 'CREATE'), false) AS "mayCreate",
  to_regclass('migrations') IS NOT NULL AND to_regclass('installation') IS NOT NULL AS "hasSchema"`;

interface Facts {
  version: string;
  isReadOnly: boolean;
  mostConnections: number;
  mayCreate: boolean;
  hasSchema: boolean;
}

function verdictOfError(error: unknown): Verdict {
  if (error instanceof StartFailure) return failed(error.message);
  if (codeOf(error) === NO_PRIVILEGE)
    return failed(withAdvice(error, "The user in DATABASE_URL must own Tocsin's tables."));
  const fault = databaseFaultOf(error);
  if (!fault) throw error;
  return failed(
    withAdvice(error, `${DATABASE_FAULTS[fault]} ${fault === 'full' ? 'Make room.' : 'See its log.'}`),
  );
}

/** Tests the database without changing it, and then the social accounts that it holds. */
class DatabaseCheck {
  logins: SocialLogin[] = [];

  constructor(private readonly core: Settings) {}

  async run(): Promise<Verdict> {
    const { databaseUrl, appSecret } = this.core;
    const { warnings, running } = databaseUrl
      ? { warnings: [], running: { databaseUrl, appSecret } }
      : await inspectEmbedded(this.core);
    if (!running) return warning(warnings.join(' '));
    const settings = Object.assign({}, this.core, running);
    const source = await connect(connectionOptions(settings) as DataSourceOptions);
    return this.inspect(source, settings, warnings).finally(() => source.destroy());
  }

  private async inspect(source: DataSource, settings: Settings, warnings: string[]): Promise<Verdict> {
    await assertSuitable(source);
    const database = new Database(source);
    const { version, isReadOnly, mostConnections, mayCreate, hasSchema } = await database.one<Facts>(FACTS);
    if (isReadOnly) return failed(READ_ONLY);

    const done = hasSchema ? await database.rows<{ name: string }>('SELECT name FROM migrations') : [];
    const known = source.migrations.map((migration) => migration.name ?? migration.constructor.name);
    const pending = known.filter((name) => !done.some((row) => row.name === name)).length;
    if (pending > 0 && !mayCreate)
      return failed(
        'The user in DATABASE_URL may not create tables. Make that user the owner of the database.',
      );
    if (pending > 0) warnings.push(`Migrations pending: ${pending}. Run "tocsin migrate", or start Tocsin.`);
    if (done.some(({ name }) => !known.includes(name)))
      warnings.push('A newer Tocsin has migrated it. Install that version here.');
    if (settings.databaseUrl === this.core.databaseUrl && settings.databaseConnections >= mostConnections)
      warnings.push(
        `It allows only ${mostConnections} connections. Raise max_connections, or lower DATABASE_CONNECTIONS.`,
      );

    if (hasSchema) await new DatabaseHealth(database, source).assertReady();
    if (settings.appSecret) {
      const keyring = new Keyring(settings);
      if (hasSchema && (await readInstallation(database, keyring)))
        this.logins = await readSocialAccounts(database, keyring);
      else assertFitForNewInstallation(settings.warnings);
    }
    return okUnless(warnings, `PostgreSQL ${version} accepts the login and takes writes.`);
  }
}

export async function checkDatabase(setup: Setup): Promise<Finding[]> {
  if (setup.refuses(/^DATABASE_URL$/)) return [{ name: 'database', ...NOT_TESTED }];
  const check = new DatabaseCheck(setup.core);
  const advice = `Check ${setup.core.databaseUrl ? 'DATABASE_URL' : 'DATA_DIR'}.`;
  const finding = await findingOf('database', advice, () => check.run().catch(verdictOfError));
  return [finding, ...(await checkSocialAccounts(setup, check.logins))];
}
