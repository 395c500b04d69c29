import type { VNode } from 'preact';
import { withQuery } from '../api/client.js';
import type { Alert, Outcome, Person } from '../api/shapes.js';
import { useConsole } from '../console/context.js';
import { shortAddress } from '../kit/address.js';
import { Actions, Button } from '../kit/buttons.js';
import { saveAs } from '../kit/download.js';
import { Card } from '../kit/layout.js';
import { Paged, usePages, useReloadOn } from '../kit/load.js';
import { hrefOf } from '../kit/route.js';
import { c } from '../words/console.js';
import { t } from '../words/language.js';

const PAGE_SIZE = { unreached: 10, waiting: 5, reached: 5 };

function Recipient({ person }: { person: Person }): VNode {
  const { consumerId, username, address, reason = '', reasonCode = '' } = person;
  const name = address ? shortAddress(address) : (person.name ?? username);
  const known: Partial<Record<string, string>> = t.unreachedReasons;
  const words = known[reasonCode];
  // After its colon, the server's sentence quotes what the provider answered.
  const detail = words ? /: (.+)/s.exec(reason)?.[1] : reason;
  return (
    <li>
      {consumerId ? (
        <a class="name" href={hrefOf('people', consumerId)}>
          {name}
        </a>
      ) : (
        <span class="name">{name}</span>
      )}
      {words && <p class="reason">{words}</p>}
      {detail && (
        <p class="hint" lang="en">
          {detail}
        </p>
      )}
    </li>
  );
}

/** The people with one outcome, and for the unreached why. */
export function Recipients({ alert: { id, progress }, outcome }: { alert: Alert; outcome: Outcome }): VNode {
  const { api } = useConsole();
  const path = `admin/notifications/${id}/people`;
  const people = usePages((cursor) => api.page<Person>(path, { outcome, cursor, limit: PAGE_SIZE[outcome] }));
  useReloadOn(people, JSON.stringify(progress));
  const download = async (): Promise<void> =>
    saveAs(
      `${outcome}-${id}.csv`,
      await api.request('GET', withQuery(path, { outcome }), undefined, { Accept: 'text/csv' }),
    );
  return (
    <Card title={outcome === 'unreached' ? t.whoWasNotReached : c.alerts.who[outcome]}>
      <Paged from={people} whenEmpty={null}>
        {(items) => (
          <ul class="lines">
            {items.map((person) => (
              <Recipient key={person.consumerId ?? person.address?.value} person={person} />
            ))}
          </ul>
        )}
      </Paged>
      <Actions>
        <Button class="small" onPress={download}>
          {t.downloadCsv}
        </Button>
      </Actions>
    </Card>
  );
}
