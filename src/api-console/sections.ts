import type { OpenAPIObject } from '@nestjs/swagger';
import { BROKER_PREFIX } from '../platform/http/broker-prefix';
import { type Route, routesOf } from './routes';

const FOODIE_PATHS = 'FOODIE paths';
const BULK_DELETION = 'Bulk deletion';

/** Every tag, in the order of the page: daily work, setting up, the older systems, and last what destroys data. */
const SECTIONS: Record<string, string> = {
  Publishing: 'Send an alert, check it beforehand, and update or cancel it.',
  Drafts: 'Keep an unfinished alert, or save one to use again.',
  Approvals: 'Approve or reject what waits for a second operator.',
  History: 'See who was reached and why, and resend what failed.',
  Consumers: 'Add or import people, and manage their addresses.',
  Subscriptions: 'Choose what each person is told of, where, and on which channels.',
  'Sign-up': 'Let anyone ask for the alerts of open topics, and confirm it.',
  Topics: 'Define kinds of alert, with their parameters and wording.',
  Producers: 'Register the programs that publish, and rotate their keys.',
  Operators: 'Give colleagues access, sign them in, and see who did what.',
  Tokens: 'Give access to a person or a back end, and revoke it.',
  Capabilities: 'Look up the topics, languages, channels and code sets on offer.',
  Places: 'Find towns, and give names to villages and sites.',
  'Code sets': 'Import the shapes of regions or parcels, so that a code can name an area.',
  CAP: "Publish, poll and export agencies' alerts in the Common Alerting Protocol.",
  Channels: 'Attach social accounts, and take bounces and receipts from providers.',
  Feeds: "Read a person's alerts as Atom or RSS.",
  Health: 'Probe and monitor the service and its providers.',
  Pages: "Load the front page, the recipient's page and the operator's console.",
  Inbox: "Post to one user's inbox, and read it. The API of iPlant's Notification Agent.",
  'System notifications': "Show a banner to all users. The API of iPlant's Notification Agent.",
  Incidents: "Post incidents on a public board. The API of Oxford's Moxie.",
  Push: "Register devices, and push to all of them. The API of Oxford's Moxie.",
  [FOODIE_PATHS]: "Read the history at the paths of FOODIE's Notification Broker.",
  [BULK_DELETION]: 'Delete many records at once. **This cannot be undone**, so the page asks first.',
};

/** These open their sections. The other paths keep the order of their controllers. */
const LEADING_PATHS = [
  '/producers/{producerId}/notify',
  '/producers/notify',
  '/producers/{producerId}/review',
  '/producers/{producerId}/audience',
  '/producers/{producerId}/preview',
  '/admin/notifications',
  '/admin/notifications/{notificationId}',
  '/admin/notifications/{notificationId}/people',
  '/consumers',
  '/admin/consumers',
  '/consumers/{consumerId}',
  '/consumers/{consumerId}/subscriptions',
];

/** One record that holds many. */
const CODE_SET = '/admin/geocodes/{type}';

/** Told by its form, so that a new route of this kind cannot be forgotten: it deletes, and names no single record. */
function deletesInBulk({ method, path }: Route): boolean {
  return method === 'delete' && (!path.endsWith('}') || path === CODE_SET);
}

function rankOf(path: string): number {
  return LEADING_PATHS.includes(path) ? LEADING_PATHS.indexOf(path) : LEADING_PATHS.length;
}

export function arrangeByTask(document: OpenAPIObject): void {
  document.tags = Object.entries(SECTIONS).map(([name, description]) => ({ name, description }));
  document.paths = Object.fromEntries(
    Object.entries(document.paths).sort(([one], [other]) => rankOf(one) - rankOf(other)),
  );
  for (const route of routesOf(document)) {
    const { path, operation } = route;
    if (deletesInBulk(route)) {
      operation.tags = [BULK_DELETION];
      operation['x-confirm'] = `${operation.summary}\n\nDELETE ${path} cannot be undone. Run it?`;
    } else if (path.includes(BROKER_PREFIX)) {
      operation.tags = [FOODIE_PATHS];
    }
  }
}
