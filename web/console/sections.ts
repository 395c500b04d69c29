import { Alerts } from '../alerts/alerts.js';
import { Approvals } from '../approvals/approvals.js';
import { PendingCounter } from '../approvals/pending.js';
import { AuditTrail } from '../audit/audit.js';
import { Banners } from '../banners/banners.js';
import { Compose } from '../compose/compose.js';
import { Deliveries } from '../deliveries/deliveries.js';
import { Imports } from '../imports/imports.js';
import type { Section } from '../kit/shell.js';
import { Operators } from '../operators/operators.js';
import { Groups } from '../people/groups.js';
import { People } from '../people/people.js';
import { Places } from '../places/places.js';
import { Providers } from '../providers/providers.js';
import { Setup } from '../setup/setup.js';
import { Sources } from '../sources/sources.js';
import { Topics } from '../topics/topics.js';
import { c } from '../words/console.js';
import type { Role } from './context.js';

/** In the navigation's order. A phone shows the first four, and the rest under Menu. `role` is the least that sees it. */
export const SECTIONS: (Section & { role: Role })[] = [
  { name: 'alerts', label: () => c.alerts.title, icon: 'bell', role: 'viewer', View: Alerts },
  { name: 'compose', label: () => c.compose.section, icon: 'pen', role: 'sender', View: Compose },
  {
    name: 'approvals',
    label: () => c.approvals.title,
    icon: 'check',
    role: 'sender',
    View: Approvals,
    Counter: PendingCounter,
  },
  { name: 'people', label: () => c.people.title, icon: 'person', role: 'viewer', View: People },
  { name: 'deliveries', label: () => c.deliveries.title, icon: 'mail', role: 'viewer', View: Deliveries },
  { name: 'groups', label: () => c.groups.title, icon: 'group', role: 'viewer', View: Groups },
  { name: 'import', label: () => c.imports.section, icon: 'upload', role: 'admin', View: Imports },
  { name: 'topics', label: () => c.topics.title, icon: 'tag', role: 'viewer', View: Topics },
  { name: 'places', label: () => c.places.title, icon: 'pin', role: 'viewer', View: Places },
  { name: 'sources', label: () => c.sources.title, icon: 'feed', role: 'viewer', View: Sources },
  { name: 'providers', label: () => c.providers.title, icon: 'pulse', role: 'viewer', View: Providers },
  { name: 'banners', label: () => c.banners.title, icon: 'flag', role: 'admin', View: Banners },
  { name: 'operators', label: () => c.operators.title, icon: 'key', role: 'viewer', View: Operators },
  { name: 'audit', label: () => c.audit.title, icon: 'list', role: 'viewer', View: AuditTrail },
  { name: 'setup', label: () => c.setup.title, icon: 'check', role: 'admin', View: Setup },
];
