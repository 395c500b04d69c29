import type { VNode } from 'preact';
import { useRoute } from '../kit/route.js';
import { SetupReminder } from '../setup/setup.js';
import { useConsole } from './context.js';

/** What stands above the console's first screen. */
export function AboveHome(): VNode | null {
  const [{ may }, route] = [useConsole(), useRoute()];
  return may('admin') && ['', 'alerts'].includes(route.join('/')) ? <SetupReminder /> : null;
}
