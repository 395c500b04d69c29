const { randomUUID } = require('node:crypto');
const { mkdtempSync, rmSync, writeFileSync } = require('node:fs');
const { tmpdir } = require('node:os');
const { join } = require('node:path');
const { eventually } = require('../support/eventually');
const { useTocsin } = require('../support/suite');
const { unique } = require('../support/tocsin');
const { expectFailure, FarEnd, Inbox } = require('./agent');

const [recipient, osm] = [new FarEnd(), new FarEnd()];
const templates = mkdtempSync(join(tmpdir(), 'tocsin-templates-'));
const scanned = unique('user');
const documentOf = (uuid, status, fields) => ({
  state: { uuid, status, name: uuid, user: scanned, ...fields },
});
let inbox, address;

const tocsin = useTocsin(async () => {
  await Promise.all([recipient.start(), osm.start()]);
  // Neither a failure nor a wrong answer may count as the first scan.
  const answers = [[503], [200, { error: 'busy' }], [200, '{"objects": [{"state"']];
  osm.answer = () =>
    answers.shift() ?? [
      200,
      { objects: ['old', 'moved', 'raced'].map((uuid) => documentOf(uuid, 'Running')) },
    ];
  return {
    LOG_LEVEL: 'info',
    AGENT_MAIL_FROM_NAME: 'Job Status',
    AGENT_TEMPLATES_DIR: templates,
    NOTIFICATION_RECIPIENTS: `${recipient.url.replace('//', '//portal:p%40ss@')}/copies?key=hidden, ${recipient.url}/audit`,
    OSM_BASE_URL: `${osm.url}/osm/`,
  };
});

beforeEach(() => {
  inbox = new Inbox(tocsin.admin, unique('user'));
  address = `${inbox.user}@example.org`;
  recipient.answer = () => [204];
});
afterAll(() => {
  for (const farEnd of [recipient, osm]) farEnd.stop();
  rmSync(templates, { recursive: true });
});

const jobOf = (fields) => ({
  uuid: inbox.user,
  user: inbox.user,
  name: 'forecast',
  status: 'Completed',
  ...fields,
});
const report = (fields, to = tocsin) => to.admin.ok('POST', '/job-status', { state: jobOf(fields) });
const scanEnded = ({ program }) =>
  eventually(() => program.logs.find(({ msg }) => msg === 'Scanned the OSM'));

/** The ended deliveries of all that the user was sent. */
async function deliveries(type) {
  const rows = await tocsin.sql('SELECT id FROM notification WHERE owner = $1 ORDER BY id', [inbox.user]);
  const all = await Promise.all(rows.map(({ id }) => tocsin.settled(id).then(() => tocsin.deliveriesOf(id))));
  return all.flat().filter((delivery) => delivery.address.type === type);
}

describe('mail on request', () => {
  const ask = (email_template, payload, fields) =>
    inbox.add({ email: true, email_template, payload: { email_address: address, ...payload }, ...fields });
  const mails = async () => (await deliveries('EMAIL'), tocsin.smtp.to(address));

  test('blank sends the contents as they are, or else the message', async () => {
    await ask(
      'blank',
      { contents: "O'Brien & <Co> {{ user }}" },
      { subject: 'Hello\r\nBcc: other@example.org' },
    );
    await mails();
    await ask('blank', {}, { message: 'The text' });
    await ask('blank', {}, { email: false });
    expect(
      (await mails()).map(({ subject, text, recipients }) => [subject, text.trim(), recipients]),
    ).toEqual([
      ['Hello Bcc: other@example.org', "O'Brien & <Co> {{ user }}", [address]],
      ['News', 'The text', [address]],
    ]);
  });

  test("an operator's template works without a restart, however it was saved", async () => {
    writeFileSync(join(templates, 'shared.txt.liquid'), Buffer.from('\ufeffAñadido: {{ file }}', 'utf16le'));
    writeFileSync(join(templates, 'shared.html.liquid'), '<p>{{ file }} for {{ user }}</p>');
    await ask('shared', { file: '<a>.csv' });
    const [{ text, html }] = await mails();
    expect([text.trim(), html.trim()]).toEqual([
      'Añadido: <a>.csv',
      `<p>&lt;a&gt;.csv for ${inbox.user}</p>`,
    ]);
  });

  test.each([
    ['broken', {}, 'broken.liquid cannot be read'],
    ['empty', {}, 'It is empty'],
    [undefined, {}, 'names no template'],
    ['blank', { email_address: undefined }, 'no e-mail address in payload.email_address'],
    ['blank', { email_address: 'a@example.org, b@example.org' }, 'is not one e-mail address'],
  ])('the template %j with %j is stored, and leaves a failed delivery', async (template, payload, cause) => {
    writeFileSync(join(templates, 'broken.liquid'), '{% if %}');
    writeFileSync(join(templates, 'empty.txt.liquid'), '');
    await ask(template, payload);
    expect(await inbox.texts()).toEqual(['News']);
    expect(await deliveries('EMAIL')).toMatchObject([
      { state: 'failed', error: expect.stringContaining(cause) },
    ]);
  });
});

describe('POST /job-status', () => {
  test('makes the documented message', async () => {
    const state = jobOf({
      submission_date: 1340390278636,
      completion_date: '1340390297000',
      output_dir: '/results',
      output_manifest: [],
      workspace_id: 39,
      analysis_id: 'a1',
      analysis_name: 'Forecast',
      description: '',
      jobs: { step: { status: 'Failed' } },
    });
    expect(await tocsin.admin.ok('POST', '/job-status', { state, history: [] })).toEqual({ success: true });
    expect(await inbox.messages('filter=analysis')).toEqual([
      {
        type: 'analysis',
        user: inbox.user,
        workspaceId: '39',
        outputDir: '/results',
        outputManifest: [],
        seen: false,
        deleted: false,
        message: { id: expect.any(String), timestamp: expect.any(Number), text: 'forecast completed' },
        payload: {
          action: 'job_status_change',
          id: state.uuid,
          status: 'Completed',
          user: inbox.user,
          name: 'forecast',
          display_name: 'forecast',
          description: '',
          startdate: '1340390278636',
          enddate: 1340390297000,
          resultfolderid: '/results',
          analysis_id: 'a1',
          analysis_name: 'Forecast',
        },
      },
    ]);
  });

  test('tells of each change once, whether the state is wrapped and however its UUID is written', async () => {
    const uuid = randomUUID();
    await report({ uuid, status: 'Running' });
    await report({ uuid: `j${uuid.toUpperCase()}`, status: 'Running' });
    await tocsin.admin.ok(
      'POST',
      '/job-status',
      jobOf({ uuid: `j${uuid.replaceAll('-', '')}`, display_name: 'Shown' }),
    );
    await report({ uuid });
    await report({
      uuid,
      status: 'Running',
      type: 'data',
      description: 'Upload',
      submission_date: 'long ago',
    });
    expect(await inbox.texts('sortDir=asc')).toEqual([
      'forecast running',
      'Shown completed',
      'Upload running',
    ]);
  });

  test('tells each of two users whose jobs have the same short id', async () => {
    const other = new Inbox(tocsin.admin, unique('user'));
    for (const { user } of [inbox, other, inbox, other]) await report({ uuid: 1042, user });
    expect([await inbox.texts(), await other.texts()]).toEqual(Array(2).fill(['forecast completed']));
  });

  test('tells of a job whose name is no text, and cuts a long description', async () => {
    await report({ name: 2030, display_name: ['a'], description: 'x'.repeat(20_001) });
    const [{ payload }] = await inbox.messages();
    expect(payload).toMatchObject({ name: '2030', display_name: '["a"]', description: 'x'.repeat(20_000) });
  });

  test('passes over a state with no id or status, and refuses a bad one without recording it', async () => {
    for (const fields of [{ uuid: undefined }, { status: '' }])
      expect(await report(fields)).toEqual({ success: true });
    for (const [state, cause] of [
      [jobOf({ user: null }), 'state.user: is required'],
      [jobOf({ status: {} }), 'state.status'],
      [[], 'JSON object'],
    ])
      expectFailure(
        await tocsin.admin.post('/job-status', { state }),
        'job-status',
        'ERR_BAD_OR_MISSING_FIELD',
        cause,
      );
    await report();
    expect(await inbox.texts()).toEqual(['forecast completed']);
  });

  test("mails the job's details under the sender's name", async () => {
    await report({ notify: true, email: address, submission_date: 1340390278636, output_dir: '/results' });
    const [mail] = await eventually(() => tocsin.smtp.to(address).length > 0 && tocsin.smtp.to(address));
    expect(mail.subject).toBe('forecast status changed.');
    expect(mail.text).toMatch(/forecast.*Completed[^]*Fri Jun 22 2012 18:37:58 GMT\+0000[^]*\/results/);
    expect(mail.from.value).toEqual([{ name: 'Job Status', address: 'alerts@example.org' }]);
  });

  test.each([
    [{ notify: 'true', status: ' FAILED ' }, ['sent']],
    [{ notify: true, status: 'Running' }, []],
    [{ notify: 'false' }, []],
    [{}, []],
    [{ notify: true, email: null }, ['failed']],
  ])('mail for %j: %j', async (fields, states) => {
    await report({ email: address, ...fields });
    expect((await deliveries('EMAIL')).map(({ state }) => state)).toEqual(states);
  });
});

describe('forwarding', () => {
  const copiesAt = (url) =>
    recipient.requests.filter((copy) => copy.body.user === inbox.user && copy.url === url);

  test('each recipient gets each message as /messages shows it, and no secret is on record', async () => {
    await inbox.add('Generic');
    await deliveries('FORWARD');
    await report();
    const record = await deliveries('FORWARD');
    const messages = await inbox.messages('sortDir=asc');
    for (const url of ['/copies?key=hidden', '/audit'])
      expect(copiesAt(url).map(({ body }) => body)).toEqual(messages);
    expect(copiesAt('/copies?key=hidden')[0].headers).toMatchObject({
      authorization: `Basic ${btoa('portal:p@ss')}`,
      'content-type': 'application/json',
    });
    expect(record.map(({ state }) => state)).toEqual(Array(4).fill('delivered'));
    expect(JSON.stringify(record)).not.toMatch(/hidden|portal/);
  });

  test('a recipient that fails is tried again under the same id, and does not fail the request', async () => {
    recipient.answer = ({ url }) => [url === '/audit' ? (copiesAt(url).length < 3 ? 503 : 200) : 400];
    await report();
    const [audit, copies] = (await deliveries('FORWARD')).sort((a, b) =>
      a.address.value.localeCompare(b.address.value),
    );
    expect(audit).toMatchObject({ state: 'delivered', attempts: 3 });
    expect(copiesAt('/audit').map(({ headers }) => headers['webhook-id'])).toEqual(Array(3).fill(audit.id));
    expect(copies).toMatchObject({ state: 'failed', attempts: 1, error: 'The recipient answered 400.' });
  });
});

describe('with a second process, whose mail is off', () => {
  let second, answerScan;

  beforeAll(async () => {
    await scanEnded(tocsin);
    osm.answer = () => new Promise((resolve) => (answerScan = resolve));
    second = await tocsin.sibling({ AGENT_MAIL: 'false' });
  }, 150_000);
  afterAll(() => second.stop());

  test('the first scan was retried and told nobody; the next tells of what changed, past bad records', async () => {
    const own = new Inbox(tocsin.admin, scanned);
    expect(osm.requests.slice(0, 4)).toMatchObject(
      Array(4).fill({ method: 'POST', url: '/osm/jobs/query', body: {} }),
    );
    expect(await own.texts()).toEqual([]);

    await eventually(() => answerScan);
    await second.admin.ok('POST', '/job-status', documentOf('raced', 'Completed'));
    const bad = [
      null,
      { state: 7 },
      documentOf('x', 'Failed', { user: null }),
      documentOf('y', 'Failed', { name: 'a\0' }),
      documentOf('deep', 'Failed', { name: 'NESTED' }),
      documentOf('z', 'Failed', { name: undefined }),
    ];
    const good = [
      documentOf('old', 'Running'),
      documentOf('raced', 'Running'),
      documentOf('moved', 'Failed'),
      documentOf('new', 'Submitted'),
    ];
    const nested = '['.repeat(20_000) + ']'.repeat(20_000);
    answerScan([200, JSON.stringify({ objects: [...bad, ...good] }).replace('"NESTED"', nested)]);
    await scanEnded(second);
    expect(await own.texts('sortDir=asc')).toEqual(['raced completed', 'moved failed', 'new submitted']);
    expect(second.program.logs.filter(({ msg }) => /Passed over/.test(msg))).toHaveLength(5);
  });

  test('duplicates that arrive at once on both make one message for each change', async () => {
    for (const status of ['Submitted', 'Running', 'Completed'])
      await Promise.all(Array.from({ length: 10 }, (_, n) => report({ status }, n % 2 ? tocsin : second)));
    expect(await inbox.texts()).toEqual(['forecast completed', 'forecast running', 'forecast submitted']);
  });

  test('it stores what asks for mail, and sends none', async () => {
    await report({ notify: true, email: address }, second);
    await new Inbox(second.admin, inbox.user).add({
      email: true,
      email_template: 'blank',
      payload: { email_address: address },
    });
    expect([(await inbox.texts()).length, await deliveries('EMAIL')]).toEqual([2, []]);
  });
});

test('a job template that does not exist stops the start', async () => {
  await expect(tocsin.sibling({ AGENT_JOB_TEMPLATE: 'missing' })).rejects.toThrow(
    /AGENT_JOB_TEMPLATE.*"missing"/,
  );
});
