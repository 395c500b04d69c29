import type { Priority } from '../platform/queue/workload';

/** How an Apple device announces a push, whether it comes through APNs directly or through FCM. */
export function apsSignalsOf(priority: Priority): { sound?: string; 'interruption-level'?: string } {
  return {
    sound: priority === 'low' ? undefined : 'default',
    'interruption-level': priority === 'urgent' ? 'time-sensitive' : undefined,
  };
}

export function apnsPriorityOf(priority: Priority): string {
  return priority === 'low' ? '5' : '10';
}
