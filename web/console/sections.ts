import { Alerts } from '../alerts/alerts.js';
import { Banners } from '../banners/banners.js';
import { Compose } from '../compose/compose.js';
import { Deliveries } from '../deliveries/deliveries.js';
import type { Section } from '../kit/shell.js';
import { People } from '../people/people.js';
import { c } from '../words/console.js';
import type { Role } from './context.js';

/** In the navigation's order. A phone shows the first four, and the rest under Menu. `role` is the least that sees it. */
export const SECTIONS: (Section & { role: Role })[] = [
  { name: 'alerts', label: () => c.alerts.title, icon: 'bell', role: 'viewer', View: Alerts },
  { name: 'compose', label: () => c.compose.section, icon: 'pen', role: 'sender', View: Compose },
  { name: 'people', label: () => c.people.title, icon: 'person', role: 'viewer', View: People },
  { name: 'deliveries', label: () => c.deliveries.title, icon: 'mail', role: 'viewer', View: Deliveries },
  { name: 'banners', label: () => c.banners.title, icon: 'flag', role: 'admin', View: Banners },
];
