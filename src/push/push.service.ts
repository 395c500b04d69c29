import { Injectable } from '@nestjs/common';
import { actorOf } from '../audit/actor';
import type { Caller } from '../auth/caller';
import type { PublicIncident } from '../incidents/incident.entity';
import { IncidentsRepository } from '../incidents/incidents.repository';
import { IncidentsService } from '../incidents/incidents.service';
import { membersOf, readLeniently, refusal } from '../incidents/moxie-input';
import { idempotencyOf } from '../notifications/idempotency';
import { Draft, Publisher } from '../notifications/publisher';
import { Problem } from '../platform/errors/problem';
import { Located } from '../platform/http/answers';
import { shortened } from '../platform/input/standard-fields';
import type { DeviceAudienceSpec } from './device-audience';
import { PUSH_LIMITS } from './push-limits';
import { PushInput, QueuedPushView, VapidKeyView } from './push.dto';
import { PushSettings } from './push.settings';

const UNTITLED = 'Push notification';
/** How long a push is tried if its incident has already ended, as an all-clear's may have. */
const LATE_PUSH_MS = 2 * 3_600_000;

function readPush(body: unknown): { input: PushInput; warnings: string[] } {
  const members = membersOf(body);
  if (!('notification' in members && 'message' in members))
    throw refusal("You must pass a JSON document with properties 'notification' and 'message'");
  const { input, warnings } = readLeniently(PushInput, members);
  input.message = input.message.trim();
  const { length } = Array.from(input.message);
  const { shortestMessage, longestMessage } = PUSH_LIMITS;
  if (length < shortestMessage || length > longestMessage)
    throw refusal(`'message' must be between ${shortestMessage} and ${longestMessage} characters`);
  return { input, warnings };
}

@Injectable()
export class PushService {
  constructor(
    private readonly incidents: IncidentsService,
    private readonly board: IncidentsRepository,
    private readonly publisher: Publisher,
    private readonly settings: PushSettings,
  ) {}

  async push(caller: Caller, body: unknown, key?: string): Promise<Located<QueuedPushView>> {
    const { input, warnings } = readPush(body);
    const idempotency = await idempotencyOf(key, input);
    const missing = (): Problem => refusal(`Notification '${input.notification}' not found`);
    return this.incidents.change(caller, input.notification, missing, async (incident, transaction) => {
      const { id } = await this.publisher.publish(
        { ...this.draftOf(incident, input), actor: actorOf(caller), idempotency },
        transaction,
      );
      await this.board.addPush(transaction, incident.id, id);
      const view = {
        status: 'success' as const,
        id,
        warnings: warnings.length > 0 ? shortened(warnings) : undefined,
      };
      return new Located(view, 'producers', incident.producerId, 'notifications', id);
    });
  }

  vapidKey(): VapidKeyView {
    const { vapid } = this.settings;
    if (!vapid) throw new Problem('not-found', 'Web Push is not set up here.');
    return { publicKey: vapid.publicKey };
  }

  private draftOf(incident: PublicIncident, { message, priority = 'urgent' }: PushInput): Draft {
    const { id, producerId, label, url, expiresAt } = incident;
    const audience: DeviceAudienceSpec = { kind: 'devices', mailTo: this.settings.mailTo };
    // Only a mail shows an element's text, so devices get the push's own words alone.
    const background = [`Incident ${id}: ${incident.message}`, url].filter(Boolean).join('\n');
    return {
      producerId,
      messageType: this.settings.title ?? label ?? UNTITLED,
      referenceIds: [id],
      content: {
        commonPayload: { textMessage: message },
        infoElements: [{ payload: { textMessage: background } }],
      },
      priority,
      expiresAt: expiresAt > new Date() ? expiresAt : new Date(Date.now() + LATE_PUSH_MS),
      audience,
    };
  }
}
