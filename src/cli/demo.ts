import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { TocsinClient } from '../client/client';
import type { ConsumerView } from '../consumers/consumer.dto';
import type { ConsumerNotificationView, ExplanationView } from '../history/history.dto';
import type { PersonView } from '../history/reach.dto';
import { readSettings, type Settings } from '../platform/config/settings';
import { freeLoopbackPort } from '../platform/embedded/ports';
import { EXAMPLE_TOPIC } from '../platform/input/standard-fields';
import type { NewProducerView } from '../producers/producer.dto';
import { startServer } from '../server';
import { capOf, type Grower, GROWERS, MISSPELT, STEPS } from './demo-data';
import { startDemoRelay } from './demo-relay';
import { EXIT, type ExitCode } from './failure';
import { type Output, table } from './output';

interface Mail {
  to: string;
  subject: string;
  text: string;
}

interface Story {
  growers: (Grower & Pick<ExplanationView, 'matched' | 'detail'>)[];
  unreached: PersonView[];
  mail: Mail;
  followups: { caption: string; mails: Mail[] }[];
}

async function subscribe(admin: TocsinClient, grower: Grower): Promise<string> {
  const { username, countryCode, languageCode, timeZone, area, expression } = grower;
  const addresses = [{ type: 'EMAIL', value: username }];
  const { id } = await admin.request<ConsumerView>('POST', '/consumers', {
    body: { username, category: 'Farmer', countryCode, languageCode, timeZone, addresses },
  });
  await admin.request('POST', `/consumers/${id}/subscriptions`, {
    body: { topic: EXAMPLE_TOPIC, restrictions: { expression, areas: [area] } },
  });
  return id;
}

async function mailsOf(admin: TocsinClient, notificationId: string): Promise<Mail[]> {
  const path = `/admin/deliveries?notificationId=${notificationId}&state=sent`;
  const mails: Mail[] = [];
  for (const { id, address } of await admin.request<ConsumerNotificationView[]>('GET', path)) {
    const { subject, text } = await admin.request<Mail>('GET', `/admin/deliveries/${id}/message?format=json`);
    mails.push({ to: address?.value ?? '', subject, text });
  }
  return GROWERS.flatMap(({ username }) => mails.filter(({ to }) => to === username));
}

async function play({ publicUrl: url, adminToken: token }: Settings): Promise<Story> {
  const admin = new TocsinClient({ url, token });
  const homes: string[] = [];
  for (const grower of GROWERS) homes.push(`/consumers/${await subscribe(admin, grower)}`);

  const producerId = 'station';
  const { keyId, secret } = await admin.request<NewProducerView>('POST', '/admin/producers', {
    body: { id: producerId, topics: [EXAMPLE_TOPIC] },
  });
  const station = new TocsinClient({ url, producerId, keyId, secret });
  const start = Date.now();
  const publish = async (step: number): Promise<string> => {
    const { id } = await station.notifyCap(capOf(step, start), { topic: EXAMPLE_TOPIC });
    await station.waitUntilDone(id);
    return id;
  };

  const id = await publish(0);
  const growers: Story['growers'] = [];
  for (const [index, grower] of GROWERS.entries()) {
    const { matched, detail } = await admin.request<ExplanationView>('GET', `${homes[index]}/explain/${id}`);
    growers.push({ ...grower, matched, detail });
  }
  const unreached = await admin.request<PersonView[]>(
    'GET',
    `/admin/notifications/${id}/people?outcome=unreached`,
  );
  const [mail] = await mailsOf(admin, id);

  const followups: Story['followups'] = [];
  for (let step = 1; step < STEPS.length; step++)
    followups.push({ caption: STEPS[step].caption, mails: await mailsOf(admin, await publish(step)) });
  return { growers, unreached, mail, followups };
}

function tell({ growers, unreached, mail, followups }: Story): string {
  const rows = growers.map(({ username, languageCode, place, expression = '', matched, detail }) => [
    ...[username, languageCode, place, expression],
    ...[matched ? 'yes' : 'no', detail],
  ]);
  return [
    `1. ${STEPS[0].caption}`,
    table([['Subscriber', 'Language', 'Area', 'Filter', 'Matched', 'Why'], ...rows]),
    ...unreached.map(({ username = '', reason = '' }) => `Not reached: ${username}. ${reason}`),
    `The mail for ${mail.to}:`,
    `Subject: ${mail.subject}\n\n${mail.text}`.replace(/^/gm, '  │ '),
    ...followups.flatMap(({ caption, mails }, index) => [
      `${index + 2}. ${caption}`,
      table([['Mail to', 'Subject'], ...mails.map(({ to, subject }) => [to, subject])]),
    ]),
  ].join('\n\n');
}

/** It reads no setting, so that it can never touch a real database or mail server. */
export async function demo(output: Output): Promise<ExitCode> {
  const relay = await startDemoRelay(MISSPELT);
  const DATA_DIR = mkdtempSync(join(tmpdir(), 'tocsin-demo-'));
  try {
    output.note(
      `Starting Tocsin on throw-away data, with ${GROWERS.length} growers. No mail leaves this machine.`,
    );
    const server = await startServer(
      readSettings({
        DATA_DIR,
        PORT: String(await freeLoopbackPort()),
        LOG_LEVEL: 'error',
        SMTP_URL: relay.url,
        MAIL_FROM: 'alerts@example.org',
      }),
    );
    const story = await play(server.settings).finally(() => server.stop());
    output.result(story, tell(story));
    return EXIT.done;
  } finally {
    relay.stop();
    rmSync(DATA_DIR, { recursive: true });
  }
}
