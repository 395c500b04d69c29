// The SMTP sink, as a process of its own. Its argument, if any, is the JSON options of a proxy to put before it.
const { CountingSink } = require('../../test/support/counting-sink');
const { TcpProxy } = require('../../test/support/tcp-proxy');

let tally;
const sink = new CountingSink((recipient, raw) => {
  if (recipient.startsWith('urgent')) return void (tally.urgentAt[recipient] = Date.now());
  tally.firstAt ??= Date.now();
  tally.mails++;
  tally.bytes += raw.length;
  tally.signed += Number(raw.startsWith('DKIM-Signature'));
  if (tally.recipients.add(recipient).size === tally.expected) tally.finish();
});

process.on('message', ({ expect, until }) => {
  const answer = () => process.send({ ...tally, recipients: tally.recipients.size });
  if (expect) {
    tally = { expected: expect, mails: 0, bytes: 0, signed: 0, recipients: new Set(), urgentAt: {} };
    tally.finished = new Promise((resolve) => (tally.finish = resolve)).then(
      () => (tally.lastAt = Date.now()),
    );
  }
  if (until === 'last') tally.finished.then(answer);
  else answer();
});
sink.start().then(async ({ url }) => {
  const proxy = process.argv[2] && (await TcpProxy.start(new URL(url).port, JSON.parse(process.argv[2])));
  process.send({ url: proxy ? `smtp://127.0.0.1:${proxy.port}` : url });
});
