import type { VNode } from 'preact';
import { type Api, isRefusal } from '../api/client.js';
import type { Alert } from '../api/shapes.js';
import { maySendOn, useConsole } from '../console/context.js';
import { DeliveryList } from '../deliveries/deliveries.js';
import { Card, type Fact, Prose, Time, Title } from '../kit/layout.js';
import { Loaded, useLoad, usePoll } from '../kit/load.js';
import { Notice } from '../kit/notices.js';
import { c } from '../words/console.js';
import { counted, inLanguage, t } from '../words/language.js';
import { AlertItem } from './alert-item.js';
import { Explain } from './explain.js';
import { FollowupButton } from './followup.js';
import { AlertProgress, followupBadge, stageOf, stateBadges } from './progress.js';
import { Recipients } from './recipients.js';
import { headingOf, senderOf, StatementFacts, StatementMap, TechnicalNotes } from './statement.js';

const PAUSE_MS = { sending: 1000, otherwise: 5000 };

interface AlertInThread {
  alert: Alert;
  thread: Alert[];
}

/** The first notification of its thread, unless that was deleted, and those that follow it up. */
async function threadOf(api: Api, alert: Alert): Promise<Alert[]> {
  const originalId = alert.followup?.of.at(0) ?? alert.id;
  const referring = await api.all<Alert>('admin/notifications', {
    referenceIds: [...new Set([originalId, alert.id])],
  });
  const followups = referring.filter(({ followup }) => followup).reverse();
  if (!alert.followup) return [alert, ...followups];
  try {
    return [await api.get<Alert>(`admin/notifications/${originalId}`), ...followups];
  } catch (error) {
    if (!isRefusal(error, 404)) throw error;
    return [alert, ...followups];
  }
}

function AlertDetails({ alert, thread }: AlertInThread): VNode {
  const { may, operator } = useConsole();
  const { id, progress } = alert;
  // A sender speaks only as the console's own producer.
  const mayFollowUp = maySendOn(operator, alert.topic) && (may('admin') || alert.producerId === 'admin');
  const isCancelled = [alert, ...thread].some(({ followup }) => followup?.kind === 'cancel');
  const others = thread.filter((one) => one.id !== id);
  const text = inLanguage(alert.commonPayload.textMessage);
  const origin: Fact[] = [
    [t.kind, followupBadge(alert)],
    [c.alerts.sender, senderOf(alert)],
    [c.alerts.accepted, <Time at={alert.createdAt} />],
  ];
  return (
    <>
      <Title text={headingOf(alert)}>
        {alert.topic && !isCancelled && mayFollowUp && (
          <>
            <FollowupButton original={thread[0]} kind="update" />
            <FollowupButton original={thread[0]} kind="cancel" />
          </>
        )}
      </Title>
      {alert.drill && <Notice tone="warn">{c.review.isDrill}</Notice>}
      {isCancelled && <Notice tone="warn">{c.alerts.isCancelled}</Notice>}
      <div class="columns">
        <div class="stack">
          <Card title={c.alerts.progress}>
            <div class="headcount">
              <strong>{counted(c.common.people, progress.people.total)}</strong>
            </div>
            <AlertProgress alert={alert} />
            {progress.error && <Notice tone="bad">{progress.error}</Notice>}
            <TechnicalNotes notes={alert.warnings} />
            <div class="unseen" role="status">
              {t.stages[stageOf(alert)]}
            </div>
          </Card>
          {progress.people.unreached > 0 && <Recipients alert={alert} outcome="unreached" />}
          <Card title={c.alerts.said}>
            {text && <Prose text={text} />}
            <StatementFacts statement={alert} more={origin} />
          </Card>
        </div>
        <div class="stack">
          <StatementMap statement={alert} />
          {progress.people.waiting > 0 && <Recipients alert={alert} outcome="waiting" />}
          {progress.people.reached > 0 && <Recipients alert={alert} outcome="reached" />}
          <Card title={c.alerts.didSomeone}>
            <Explain id={id} />
          </Card>
        </div>
      </div>
      {others.length > 0 && (
        <Card title={c.alerts.thread}>
          <ul class="lines">
            {others.map((one) => (
              <AlertItem key={one.id} alert={one} />
            ))}
          </ul>
        </Card>
      )}
      <Card title={c.deliveries.title}>
        <div class="meta">{stateBadges(progress)}</div>
        <DeliveryList notificationId={id} first="all" version={JSON.stringify(progress)} />
      </Card>
    </>
  );
}

export function AlertPage({ id }: { id: string }): VNode {
  const { api } = useConsole();
  const load = useLoad(async (): Promise<AlertInThread> => {
    const alert = await api.get<Alert>(`admin/notifications/${id}`);
    return { alert, thread: await threadOf(api, alert) };
  });
  usePoll(
    load,
    load.value && stageOf(load.value.alert) === 'sending' ? PAUSE_MS.sending : PAUSE_MS.otherwise,
  );
  return <Loaded from={load}>{(found) => <AlertDetails {...found} />}</Loaded>;
}
