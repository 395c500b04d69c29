// Each command is loaded only when it is run, so that --help and --version do not wait for the server's code.
import { Command, CommanderError, InvalidArgumentError, Option } from 'commander';
import { duration, integer, type SettingReader } from '../platform/config/setting-readers';
import { messageOf } from '../platform/errors/caught';
import { VERSION } from '../platform/package-root';
import type { CheckOptions } from './check';
import type { ConnectionOptions } from './connection';
import type { ExportOptions } from './export';
import { EXIT, type ExitCode, Failure, failureOf, usageFailure } from './failure';
import type { ImportOptions } from './import';
import type { OperatorOptions } from './operator';
import { Output } from './output';
import type { ProducerOptions } from './producer';
import type { SendOptions } from './send';
import type { ServeOptions } from './serve';
import type { ShapesOptions } from './shapes';
import type { AddOptions } from './source';

const EPILOGUE = `
Settings come from the environment and from .env in the working folder.

Exit codes:
  0 done    1 refused or failed    2 wrong usage    3 done in part
  4 Tocsin is not available        5 --timeout ran out`;

const CREDENTIALS = `
It signs with TOCSIN_KEY_ID and TOCSIN_SECRET if they are set, and otherwise uses the admin token.`;

function parsedBy<T>(read: SettingReader<T>): (value: string) => T {
  return (value) => {
    try {
      return read(value);
    } catch (error) {
      throw new InvalidArgumentError(`It ${messageOf(error)}.`);
    }
  };
}

const repeated = (value: string, earlier: string[] = []): string[] => [...earlier, value];
const urlOption = (): Option =>
  new Option('--url <url>', 'where Tocsin is (default: TOCSIN_URL, or else HOST and PORT)');
const charsetOption = (): Option =>
  new Option('--charset <name>', "the file's code page, such as windows-1250, if it cannot be detected");

/** Hands the work of the chosen command to `choose`. */
type Choose = (work: (output: Output) => Promise<ExitCode>) => void;

function addServerCommands(program: Command, choose: Choose): void {
  program
    .command('serve')
    .description('run the broker until Ctrl-C or SIGTERM')
    .option('--host <host>', 'in place of HOST')
    .option('--port <port>', 'in place of PORT', parsedBy(integer(1, 65535)))
    .action((options: ServeOptions) =>
      choose(async (output) => (await import('./serve.js')).serve(options, output)),
    );
  program
    .command('demo')
    .description('show who is told of a storm and why, on throw-away data')
    .action(() => choose(async (output) => (await import('./demo.js')).demo(output)));
  program
    .command('check')
    .description('test the settings, the database, Redis and each provider, and say what to change')
    .option('--send <address>', 'also send one test message to this e-mail address or phone number')
    .option('--provider <name>', 'send it through smtp, smtp-fallback, twilio or smpp (default: the first)')
    .action((options: CheckOptions) =>
      choose(async (output) => (await import('./check.js')).check(options, output)),
    );
  program
    .command('migrate')
    .description("bring the database's schema up to date, without serving")
    .action(() => choose(async (output) => (await import('./migrate.js')).migrate(output)));
  program
    .command('backup')
    .description('copy the embedded database and its secrets, also while Tocsin runs')
    .argument('<folder>', 'a new folder')
    .action((folder: string) =>
      choose(async (output) => (await import('./backup.js')).backup(folder, output)),
    );
  program
    .command('restore')
    .description('fill an unused DATA_DIR from a backup')
    .argument('<folder>', 'what `tocsin backup` made')
    .action((folder: string) =>
      choose(async (output) => (await import('./backup.js')).restore(folder, output)),
    );
}

function addOperatorCommands(program: Command, choose: Choose): void {
  const operator = program.command('operator').description("manage the console's accounts");
  operator
    .command('add')
    .description('make an account, and print its sign-in link')
    .argument('<email>', 'where later links go')
    .requiredOption('--name <name>', 'shown beside what they do')
    .requiredOption('--role <role>', 'viewer, sender or admin')
    .option('--topic <name>', 'a topic that a sender may send on, or "*" for all; repeatable', repeated)
    .addOption(urlOption())
    .action((email: string, options: OperatorOptions) =>
      choose(async (output) => (await import('./operator.js')).addOperator(email, options, output)),
    );
  operator
    .command('link')
    .description('print a sign-in link, for when mail is down')
    .argument('<email>', "the operator's address")
    .addOption(urlOption())
    .action((email: string, options: ConnectionOptions) =>
      choose(async (output) => (await import('./operator.js')).linkOperator(email, options, output)),
    );
  operator
    .command('list')
    .description('list the operators')
    .addOption(urlOption())
    .action((options: ConnectionOptions) =>
      choose(async (output) => (await import('./operator.js')).listOperators(options, output)),
    );
}

function addCallingCommands(program: Command, choose: Choose): void {
  program
    .command('producer')
    .description('manage producers')
    .command('create')
    .description('create a producer, and show its secret this once')
    .argument('<id>', 'its name in paths and notifications')
    .option('--name <name>', 'what to call it')
    .option('--topic <name>', 'a topic that it may publish to, or "*" for all; repeatable', repeated)
    .option('--scope <scope>', 'notify (default), direct, inbox or incidents; repeatable', repeated)
    .option('--scheme <scheme>', 'hmac-sha256 (default), moxie or passport-hmac; repeatable', repeated)
    .addOption(urlOption())
    .action((id: string, options: ProducerOptions) =>
      choose(async (output) => (await import('./producer.js')).createProducer(id, options, output)),
    );
  program
    .command('send')
    .description('publish a notification from a JSON or CAP file')
    .argument('<file>', 'the file, or - for standard input')
    .addOption(
      new Option('--dry-run', 'count who would be told, and send nothing').conflicts(['wait', 'timeout']),
    )
    .option('--wait', 'show progress until each person is reached or cannot be')
    .addOption(
      new Option('--timeout <duration>', 'wait at most this long, such as 90s or 5m')
        .argParser(parsedBy(duration()))
        .implies({ wait: true }),
    )
    .option('--producer <id>', 'who publishes (default: TOCSIN_PRODUCER)')
    .option('--topic <name>', 'the topic of a CAP file (default: the built-in CAP topic)')
    .option('--idempotency-key <key>', 'sending again under the same key tells nobody twice')
    .option('--retries <count>', 'further tries when Tocsin is not available', parsedBy(integer(0, 1000)), 6)
    .addOption(charsetOption())
    .addOption(urlOption())
    .addHelpText('after', CREDENTIALS)
    .action((file: string, options: SendOptions) =>
      choose(async (output) => (await import('./send.js')).send(file, options, output)),
    );
}

function addListCommands(program: Command, choose: Choose): void {
  program
    .command('import')
    .description('create or update consumers from a CSV, XLSX, NDJSON or JSON file')
    .argument('<file>', 'the file, or - for standard input')
    .option('--dry-run', 'list what would change, and save nothing')
    .option('--topic <name>', 'the topic of rows that name none')
    .option('--group <name>', 'the group of rows that name none')
    .option('--country <country>', 'of new people whose rows name none (default: DEFAULT_COUNTRY)')
    .option('--language <language>', 'likewise (default: DEFAULT_LANGUAGE)')
    .option('--time-zone <zone>', 'likewise (default: DEFAULT_TIME_ZONE)')
    .option('--category <name>', 'likewise (default: Member)')
    .option('--column <heading:field>', 'what a heading means, as in "Work:sms"; repeatable', repeated)
    .option('--ignore-column <name>', 'a column to ignore; repeatable', repeated)
    .option('--sync <list>', 'the file is the whole of this list: who is missing loses what it gave them')
    .option('--force', 'let --sync remove more than a fifth of the list')
    .option('--overwrite', "let the file win over people's own changes, but never over an opt-out")
    .addOption(charsetOption())
    .addOption(urlOption())
    .action((file: string, options: ImportOptions) =>
      choose(async (output) => (await import('./import.js')).importConsumers(file, options, output)),
    );
  program
    .command('export')
    .description('save consumers and their subscriptions in a file that imports again')
    .argument('<file>', 'a name that ends in .csv or .xlsx')
    .option('--group <name>', 'only the members of this group')
    .addOption(urlOption())
    .action((file: string, options: ExportOptions) =>
      choose(async (output) => (await import('./export.js')).exportConsumers(file, options, output)),
    );
}

function addShapeCommands(program: Command, choose: Choose): void {
  const shapes = program.command('shapes').description('give shapes to codes, from files');
  shapes
    .command('import')
    .description('import a code set from GeoJSON, a zipped Shapefile, a GeoPackage, KML or WKT')
    .argument('<type>', 'the name of the set, such as UGC')
    .argument('<file>', 'the file, or - for standard input')
    .option('--code-property <name>', "the property that holds each feature's code; repeatable", repeated)
    .option('--code-format <text>', 'or the code with properties in braces, as in "{STATE}Z{ZONE}"')
    .option('--name-property <name>', 'the property that holds its name (default: name)')
    .option('--crs <system>', 'the coordinate system of a file that names none, such as EPSG:25830')
    .option('--layer <name>', 'the one layer to read')
    .option('--add', 'keep the codes that are not in this file')
    .addOption(charsetOption())
    .addOption(urlOption())
    .action((type: string, file: string, options: ShapesOptions) =>
      choose(async (output) => (await import('./shapes.js')).importShapes(type, file, options, output)),
    );
  shapes
    .command('aliases')
    .description("import other codes for a set's shapes, from a CSV of CODE, ALIAS_CODE and ALIAS_TYPE")
    .argument('<type>', 'the set that each CODE is in, such as EMMA_ID')
    .argument('<file>', 'the file, or - for standard input')
    .addOption(charsetOption())
    .addOption(urlOption())
    .action((type: string, file: string, options: ShapesOptions) =>
      choose(async (output) => (await import('./shapes.js')).importAliases(type, file, options, output)),
    );
}

function addSourceCommands(program: Command, choose: Choose): void {
  const source = program.command('source').description("poll agencies' feeds for official warnings");
  const which = 'its name or id, as `tocsin source list` shows them';
  source
    .command('add')
    .description("poll an agency's feed, and show how the first poll went")
    .argument('<preset>', 'one that `tocsin source list` shows, or the URL of any other feed')
    .option('--region <region>', 'a US state for nws, or a country for meteoalarm, by its code or name')
    .option('--feed <url>', "in place of the preset's feed")
    .option('--mirror <url>', "in place of the host of each of the preset's URLs")
    .option('--set-url <name=url>', "in place of one of the preset's other URLs; repeatable", repeated)
    .option(
      '--header <name=variable>',
      'a request header, and the environment variable with its value; repeatable',
      repeated,
    )
    .option('--contact <address>', 'for the User-Agent (default: SOURCE_CONTACT)')
    .option('--interval <duration>', 'the pause between polls (default: 60s)', parsedBy(duration(1000, 1)))
    .option('--topic <name>', 'the topic to publish to (default: the built-in CAP topic)')
    .option('--producer <id>', "who publishes (default: the preset, or the URL's host)")
    .option('--full-state', 'the feed lists all that is in force, so what leaves it has ended')
    .option('--no-full-state', 'end nothing because it has left the feed')
    .option('--no-wait', 'do not wait for the first poll')
    .addOption(urlOption())
    .action((what: string, options: AddOptions) =>
      choose(async (output) => (await import('./source.js')).addSource(what, options, output)),
    );
  source
    .command('list')
    .description('show the presets, and how each source is doing')
    .addOption(urlOption())
    .action((options: ConnectionOptions) =>
      choose(async (output) => (await import('./source.js')).listSources(options, output)),
    );
  source
    .command('poll')
    .description('poll a source now, and show how it went')
    .argument('<source...>', which)
    .addOption(urlOption())
    .action((words: string[], options: ConnectionOptions) =>
      choose(async (output) => (await import('./source.js')).pollSource(words, options, output)),
    );
  source
    .command('remove')
    .description('stop polling a source, and keep its alerts')
    .argument('<source...>', which)
    .addOption(urlOption())
    .action((words: string[], options: ConnectionOptions) =>
      choose(async (output) => (await import('./source.js')).removeSource(words, options, output)),
    );
}

async function execute(args: string[], output: Output): Promise<ExitCode> {
  const program = new Command('tocsin')
    .description('A notification broker: say once what happened and where.')
    .version(VERSION, '-V, --version', 'show the version')
    .option('--json', 'print the result, or the error, as one line of JSON')
    .configureHelp({ showGlobalOptions: true })
    .configureOutput({ outputError: () => undefined })
    .addHelpText('after', EPILOGUE)
    .exitOverride();
  let outcome: Promise<ExitCode> | undefined;
  const choose: Choose = (work) => {
    outcome = work(output);
  };
  addServerCommands(program, choose);
  addOperatorCommands(program, choose);
  addCallingCommands(program, choose);
  addListCommands(program, choose);
  addShapeCommands(program, choose);
  addSourceCommands(program, choose);

  try {
    program.parse(args, { from: 'user' });
  } catch (error) {
    if (!(error instanceof CommanderError)) throw error;
    if (error.exitCode === 0) return EXIT.done;
    const fault =
      error.code === 'commander.help' ? 'a command is needed' : error.message.replace(/^error: /, '');
    throw usageFailure(`tocsin: ${fault}\nAdd --help to see what it takes.`);
  }
  return outcome ?? EXIT.done;
}

/** Runs a command, and ends the process with its exit code. */
export function runCommandLine(args: string[]): void {
  // Read ahead of the parser, so that a usage error is JSON too.
  const output = new Output(args.includes('--json'));
  // Exiting at once would cut off output that a pipe has not taken yet.
  const exit = (code: ExitCode): void => {
    process.stdout.write('', () => process.stderr.write('', () => process.exit(code)));
  };
  execute(args, output).then(exit, (error: unknown) => {
    const trace = (error instanceof Error && error.stack) || messageOf(error);
    const failure = failureOf(error) ?? new Failure(EXIT.failed, 'internal', trace);
    output.fail(failure);
    exit(failure.exitCode);
  });
}
