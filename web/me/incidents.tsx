import type { VNode } from 'preact';
import type { Api } from '../api/client.js';
import { ErrorNotice } from '../kit/errors.js';
import { Badge, Prose, Time, WebLink } from '../kit/layout.js';
import { useLoad, usePoll } from '../kit/load.js';
import { t } from '../words/language.js';

const PAUSE_MS = 30_000;

interface Entry {
  message: string;
  /** In UTC, without saying so. */
  timestamp: string;
}

interface Incident extends Entry {
  uuid: string;
  label?: string;
  url?: string;
  followups: Entry[];
}

function IncidentItem({ label, message, url, timestamp, followups }: Incident): VNode {
  return (
    <li class="stack tight">
      <div class="meta">
        {label && <Badge tone="warn">{label}</Badge>}
        <Time at={`${timestamp}Z`} />
      </div>
      <Prose text={message} />
      {followups.map((followup) => (
        <div class="followup">
          <div class="meta">
            <Time at={`${followup.timestamp}Z`} />
          </div>
          <Prose text={followup.message} />
        </div>
      ))}
      {url && (
        <p>
          <WebLink url={url} text={t.moreInformation} />
        </p>
      )}
    </li>
  );
}

/** The public board has no stream, so it is read again now and then. Its failure leaves the page standing. */
export function IncidentBoard({ api }: { api: Api }): VNode {
  const board = useLoad(() => api.get<{ notifications: Incident[] }>('notifications/'));
  usePoll(board, PAUSE_MS);
  const incidents = board.value?.notifications.toReversed() ?? [];
  return (
    <>
      <ErrorNotice error={board.error} />
      {incidents.length > 0 && (
        <section class="card incidents">
          <h2>{t.incidents}</h2>
          <ul class="lines">
            {incidents.map((incident) => (
              <IncidentItem key={incident.uuid} {...incident} />
            ))}
          </ul>
        </section>
      )}
    </>
  );
}
