import { FIRST_ADMIN_MINUTES } from '../operators/limits';
import type { MissingAdmin } from '../operators/setup/setup.service';
import { RunningServer, startServer } from '../server';
import { EXIT, type ExitCode } from './failure';
import type { Output } from './output';
import { loadSettings } from './settings';

export interface ServeOptions {
  host?: string;
  port?: number;
}

function adviceOn({ link }: MissingAdmin): string {
  return link
    ? `\nMake your account at this link. It works once, for ${FIRST_ADMIN_MINUTES} minutes:\n  ${link}`
    : '\nNo operator is an admin yet. To make one:\n  tocsin operator add you@example.org --name "Your name" --role admin';
}

function banner({ settings, postgres, redis, adminTokenFile, missingAdmin }: RunningServer): string {
  const { role, publicUrl, dataDir, redisUrl, smtpUrl, proxies } = settings;
  const proxyNames = [proxies.https, proxies.http].flatMap((proxy) => proxy?.setting ?? []);
  const bull = redis ? 'Bull on a private Redis' : 'Bull on REDIS_URL';
  const facts = {
    ...(role !== 'worker' && {
      'Operator console': `${publicUrl}/console/`,
      "Recipient's page": `${publicUrl}/me/`,
      'Swagger console': `${publicUrl}/docs`,
    }),
    'Admin token': adminTokenFile ? `in ${adminTokenFile}` : 'as set in ADMIN_TOKEN',
    Database: postgres ? `embedded PostgreSQL in ${dataDir}` : 'at DATABASE_URL',
    Queue: redisUrl ? bull : 'no Redis, so deliveries run in-process',
    'E-mail': smtpUrl ? 'through SMTP_URL' : 'kept for preview, since SMTP_URL is not set',
    ...(proxyNames.length > 0 && { 'Outbound HTTP': `through ${proxyNames.join(' and ')}` }),
  };
  const lines = Object.entries(facts).map(([name, fact]) => `  ${`${name}:`.padEnd(18)}${fact}`);
  return [
    `Tocsin is ready${role === 'all' ? '' : ` as ${role}`}.`,
    ...lines,
    ...(missingAdmin ? [adviceOn(missingAdmin)] : []),
  ].join('\n');
}

/** Serves until it is told to stop. */
export async function serve({ host, port }: ServeOptions, output: Output): Promise<ExitCode> {
  // The handlers stay, since npm passes on a Ctrl-C that this process has already had.
  const asked = new Promise<ExitCode>((resolve) => {
    for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => resolve(EXIT.done));
  });
  const flags = {
    ...(host !== undefined && { HOST: host }),
    ...(port !== undefined && { PORT: String(port) }),
  };
  const server = await startServer(loadSettings(output, flags));
  const { publicUrl: url, role, proxies } = server.settings;
  output.warn(proxies.warnings);
  output.result(
    {
      ready: true,
      url,
      role,
      adminTokenFile: server.adminTokenFile,
      firstAdminLink: server.missingAdmin?.link,
    },
    banner(server),
  );

  const code = await asked;
  await server.stop();
  return code;
}
