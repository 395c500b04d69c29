const { execFileSync, spawn, spawnSync } = require('node:child_process');
const { once } = require('node:events');
const {
  chmodSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  utimesSync,
  writeFileSync,
} = require('node:fs');
const { tmpdir } = require('node:os');
const { join } = require('node:path');
const { freeLoopbackPort } = require('../../dist/src/platform/embedded/ports');
const { eventually } = require('./eventually');

const MASTER = '/usr/lib/postfix/sbin/master';
const SASLPASSWD = '/usr/sbin/saslpasswd2';
const HOST_NAME = 'relay.example.org';
const AS_ROOT = process.getuid() === 0 ? [] : ['sudo', '-n'];

// Root's part. It stops Postfix when its input closes, so even a test run that is killed leaves nothing behind.
const SUPERVISOR = `
  set -e
  folder=$1
  trap '' INT PIPE
  trap 'cd / && rm -r "$folder"' EXIT
  cd "$folder/queue"
  mkdir pid
  install -d -o postfix -m 700 ../data active bounce corrupt defer deferred flush hold incoming private public trace
  exec 3<&0
  ${MASTER} -c "$folder" &
  master=$!
  { read -r _ <&3 || kill $master; } &
  wait $master || { kill $!; tail "$folder/log" >&2; exit 1; }
`;

// No pickup, local or pipe service: mail comes in on one loopback port, and leaves only for the sink.
const SERVICES = `
cleanup  unix       n - n -     0 cleanup
qmgr     unix       n - n 300   1 qmgr
tlsmgr   unix       - - n 1000? 1 tlsmgr
rewrite  unix       - - n -     - trivial-rewrite
bounce   unix       - - n -     0 bounce
defer    unix       - - n -     0 bounce
trace    unix       - - n -     0 bounce
flush    unix       n - n 1000? 0 flush
proxymap unix       - - n -     - proxymap
smtp     unix       - - n -     - smtp
error    unix       - - n -     - error
retry    unix       - - n -     - error
discard  unix       - - n -     - discard
anvil    unix       - - n -     1 anvil
scache   unix       - - n -     1 scache
postlog  unix-dgram n - n -     1 postlogd
`;

function isolation(folder, sinkPort) {
  const nowhere = 'error:5.1.2 This Postfix relays nowhere';
  return {
    queue_directory: join(folder, 'queue'),
    data_directory: join(folder, 'data'),
    maillog_file: join(folder, 'log'),
    maillog_file_prefixes: folder,
    myhostname: HOST_NAME,
    inet_interfaces: '127.0.0.1',
    inet_protocols: 'ipv4',
    smtpd_peername_lookup: 'no',
    smtp_dns_support_level: 'disabled',
    mydestination: '',
    alias_maps: '',
    default_transport: nowhere,
    relay_transport: nowhere,
    local_transport: nowhere,
    virtual_mailbox_domains: 'example.org',
    virtual_mailbox_maps: 'regexp:{ {!/^(unknown|@)/ mailbox} }',
    virtual_transport: sinkPort ? `smtp:[127.0.0.1]:${sinkPort}` : 'discard',
  };
}

const DEFAULTS = {
  compatibility_level: '3.6',
  // Postfix spares its own networks every limit, so loopback must not be one.
  mynetworks: '',
  smtpd_relay_restrictions: 'reject_unauth_destination',
  // Otherwise a slow sink would slow the sender down.
  in_flow_delay: '0',
  notify_classes: '',
};

function withCertificate(folder) {
  const [key, certificate] = ['key.pem', 'certificate.pem'].map((name) => join(folder, name));
  const request = `req -x509 -nodes -days 2 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -subj /CN=${HOST_NAME}`;
  const names = `subjectAltName=DNS:${HOST_NAME},DNS:localhost,IP:127.0.0.1`;
  execFileSync('openssl', [...request.split(' '), '-addext', names, '-keyout', key, '-out', certificate], {
    stdio: 'pipe',
  });
  return {
    smtpd_tls_security_level: 'encrypt',
    smtpd_tls_chain_files: `${key}, ${certificate}`,
    smtpd_tls_loglevel: '1',
  };
}

function withLogin(folder) {
  mkdirSync(join(folder, 'sasl'));
  writeFileSync(
    join(folder, 'sasl/smtpd.conf'),
    `pwcheck_method: auxprop\nauxprop_plugin: sasldb\nmech_list: PLAIN LOGIN\nsasldb_path: ${folder}/sasldb\n`,
  );
  return {
    smtpd_sasl_auth_enable: 'yes',
    smtpd_sasl_local_domain: HOST_NAME,
    cyrus_sasl_config_path: join(folder, 'sasl'),
    smtpd_client_restrictions: 'permit_sasl_authenticated, reject',
  };
}

/**
 * Debian's Postfix, on loopback, with a configuration, queue and log of its own. It has every mailbox at example.org
 * but those whose names begin with "unknown", and refuses to relay to any other domain.
 *
 * @example
 * const sink = await SmtpSink.start();
 * const postfix = await Postfix.start({ sinkPort: sink.port, settings: { message_size_limit: 50_000 } });
 * const tocsin = await Tocsin.start({ SMTP_URL: postfix.url, MAIL_FROM: 'alerts@example.org' });
 */
class Postfix {
  /** What this machine lacks to run it, or undefined. */
  static obstacle() {
    if (![MASTER, SASLPASSWD].every(existsSync))
      return 'Postfix is not installed. Install postfix, sasl2-bin and libsasl2-modules as docs/testing.md shows.';
    if (AS_ROOT.length > 0 && spawnSync('sudo', ['-n', 'true']).status !== 0)
      return 'Postfix starts only as root. Run this as root, or as a user whom sudo asks for no password.';
  }

  static start(options) {
    return new Postfix().start(options);
  }

  /**
   * Accepted mail goes on to `sinkPort` on loopback, or is discarded. `tls` demands STARTTLS, with the self-signed
   * `certificateFile`. `login` demands AUTH as `{ user, password }`. `settings` are lines of main.cf.
   */
  async start({ sinkPort, tls, login, settings } = {}) {
    const obstacle = Postfix.obstacle();
    if (obstacle) throw new Error(obstacle);
    const folder = (this.folder = mkdtempSync(join(tmpdir(), 'tocsin-postfix-')));
    chmodSync(folder, 0o755);
    mkdirSync(join(folder, 'queue'));
    writeFileSync(join(folder, 'log'), '');
    this.certificateFile = join(folder, 'certificate.pem');
    this.port = await freeLoopbackPort();
    this.url = `smtp://127.0.0.1:${this.port}`;

    const lines = Object.entries({
      ...DEFAULTS,
      ...(tls && withCertificate(folder)),
      ...(login && withLogin(folder)),
      ...settings,
      ...isolation(folder, sinkPort),
    }).map(([name, value]) => `${name} = ${value}\n`);
    this.#configure('main.cf', lines.join(''));
    this.#configure('master.cf', `127.0.0.1:${this.port} inet n - n - - smtpd${SERVICES}`);
    if (login) this.setPassword(login.user, login.password);
    await this.#launch();
    return this;
  }

  /** It holds from the next login. */
  setPassword(user, password) {
    const file = join(this.folder, 'sasldb');
    execFileSync(SASLPASSWD, ['-p', '-c', '-f', file, '-u', HOST_NAME, user], { input: password });
    chmodSync(file, 0o644);
  }

  /** The lines of its log that match. Postfix writes a line a moment after the event. */
  logged(pattern) {
    const lines = readFileSync(join(this.folder, 'log'), 'utf8').split('\n');
    return lines.filter((line) => pattern.test(line));
  }

  async stop() {
    this.supervisor?.stdin.end();
    await this.ended;
  }

  #configure(name, text) {
    const file = join(this.folder, name);
    writeFileSync(file, text);
    // Postfix waits for a file that has just been written to settle.
    utimesSync(file, 1, 1);
  }

  async #launch() {
    const [command, ...args] = [...AS_ROOT, 'sh', '-c', SUPERVISOR, 'sh', this.folder];
    this.supervisor = spawn(command, args, { stdio: ['pipe', 'ignore', 'pipe'] });
    let complaints = '';
    this.supervisor.stderr.on('data', (text) => (complaints += text));
    this.ended = once(this.supervisor, 'close');
    const hasEnded = () => this.supervisor.exitCode !== null;
    await eventually(() => hasEnded() || this.logged(/daemon started/).length > 0);
    if (!hasEnded()) return;
    await this.ended;
    throw new Error(`Postfix did not start. Is a setting wrong?\n${complaints}`);
  }
}

module.exports = { Postfix };
