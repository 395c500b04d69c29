const { eventually } = require('../support/eventually');
const { useStage } = require('./stage');

const stage = useStage();
const login = { user: 'alerts', password: 'a/b@c%41d' };
const credentials = { SMTP_USER: login.user, SMTP_PASSWORD: login.password };

test.each([
  ['in settings of its own', () => credentials],
  [
    'encoded in the URL',
    ({ url }) => ({ SMTP_URL: url.replace('//', `//${login.user}:${encodeURIComponent(login.password)}@`) }),
  ],
])('Tocsin logs in after STARTTLS, with a password that holds / @ %% %s', async (_, settingsFor) => {
  const postfix = await stage.startPostfix({ tls: true, login });
  await stage.startTocsin({ SMTP_CA_FILE: postfix.certificateFile, ...settingsFor(postfix) });
  await stage.expectEachMailedOnce(await stage.alertCrowd(3));
  // The last two letters say "secure" and "authenticated" (RFC 3848).
  for (const { raw } of stage.mailboxes.mails) expect(raw).toContain('(Postfix) with ESMTPSA');
});

test('a wrong password costs few logins, and all mail goes out once it is right', async () => {
  const postfix = await stage.startPostfix({ tls: true, login: { ...login, password: 'another' } });
  const tocsin = await stage.startTocsin({ SMTP_CA_FILE: postfix.certificateFile, ...credentials });
  const alert = await stage.alertCrowd(100);
  const refusedLogins = () => postfix.logged(/SASL \w+ authentication failed/).length;

  const relay = await stage.pausedRelay();
  expect(JSON.stringify(relay.lastError)).toMatch(/535.*SMTP_PASSWORD|SMTP_PASSWORD.*535/);
  const beforeProbe = refusedLogins();
  await eventually(() => refusedLogins() > beforeProbe);
  postfix.setPassword(login.user, login.password);

  await stage.expectEachMailedOnce(alert);
  // At worst each of the 20 connections has tried once before the first refusal came back.
  expect(refusedLogins()).toBeLessThanOrEqual(25);
  expect(JSON.stringify(relay) + tocsin.program.output).not.toContain(login.password);
});

test('a self-signed certificate gets no password and no mail until SMTP_CA_FILE names it', async () => {
  const postfix = await stage.startPostfix({ tls: true, login });
  const doubting = await stage.startTocsin(credentials);
  const alert = await stage.alertCrowd(3);
  expect(JSON.stringify((await stage.pausedRelay()).lastError)).toContain('SMTP_CA_FILE');
  await doubting.stop();
  await eventually(() => postfix.logged(/disconnect from/).length > 0);
  expect(postfix.logged(/ (auth|mail)=/)).toEqual([]);

  await stage.startTocsin({ ...doubting.environment, SMTP_CA_FILE: postfix.certificateFile });
  await stage.expectEachMailedOnce(alert);
});
