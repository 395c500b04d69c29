import type { VNode } from 'preact';
import type { Alert } from '../api/shapes.js';
import { useConsole } from '../console/context.js';
import { topicTitle } from '../kit/descriptors.js';
import { Badge, Time } from '../kit/layout.js';
import { hrefOf } from '../kit/route.js';
import { c } from '../words/console.js';
import { filled, inLanguage, t } from '../words/language.js';
import { AlertProgress, followupBadge } from './progress.js';
import { headingOf, senderOf } from './statement.js';

export function AlertItem({ alert }: { alert: Alert }): VNode {
  const { capabilities } = useConsole();
  const { id, topic, priority, createdAt, commonPayload } = alert;
  const text = inLanguage(commonPayload.textMessage);
  return (
    <li id={id} class="columns">
      <div class="stack tight">
        <div class="meta">
          <a class="name" href={hrefOf('alerts', id)}>
            {headingOf(alert)}
          </a>
          {alert.drill && <Badge tone="warn">{c.alerts.drill}</Badge>}
          {followupBadge(alert)}
          {priority === 'urgent' && <Badge tone="bad">{t.urgent}</Badge>}
        </div>
        {text && <p class="clipped">{text}</p>}
        <div class="meta dotted">
          <Time at={createdAt} />
          {topic && <span>{topicTitle(capabilities.topicDescriptors, topic)}</span>}
          <span>{filled(c.alerts.fromSender, { name: senderOf(alert) })}</span>
        </div>
      </div>
      <AlertProgress alert={alert} />
    </li>
  );
}
