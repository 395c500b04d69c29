import type { VNode } from 'preact';
import { useConsole } from '../console/context.js';
import { Button } from '../kit/buttons.js';
import { Badge, Card, Hint, Table, Time } from '../kit/layout.js';
import { Loaded, useLoad } from '../kit/load.js';
import { c } from '../words/console.js';

interface Token {
  id: string;
  name?: string;
  createdAt: string;
  /** Only a session has one. */
  expiresAt?: string;
}

function nameOf({ name, expiresAt }: Token): string {
  return name ?? (expiresAt ? c.operators.someDevice : c.operators.program);
}

export function Sessions({ operatorId }: { operatorId: string }): VNode {
  const { api, operator } = useConsole();
  const path = `admin/operators/${operatorId}/tokens`;
  const tokens = useLoad(() => api.all<Token>(path));
  const end = (token: Token): VNode =>
    token.id === operator.tokenId ? (
      <Badge tone="info">{c.operators.thisDevice}</Badge>
    ) : (
      <Button
        class="small"
        about={nameOf(token)}
        onPress={() => api.request('DELETE', `${path}/${token.id}`).then(tokens.reload)}
      >
        {c.operators.endSession}
      </Button>
    );
  return (
    <Card title={c.operators.sessions}>
      <Loaded from={tokens}>
        {(all) =>
          all.length === 0 ? (
            <Hint>{c.operators.noSessions}</Hint>
          ) : (
            <Table
              rows={all}
              keyOf={({ id }) => id}
              columns={[
                [c.operators.device, nameOf],
                [c.operators.since, ({ createdAt }) => <Time at={createdAt} />],
                [
                  c.operators.until,
                  ({ expiresAt }) => (expiresAt ? <Time at={expiresAt} /> : c.operators.noEnd),
                ],
                ['', end],
              ]}
            />
          )
        }
      </Loaded>
    </Card>
  );
}
