import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { Address, Consumer } from '../api/shapes.js';
import { useConsole } from '../console/context.js';
import { shortAddress } from '../kit/address.js';
import { hrefOf } from '../kit/route.js';
import { PersonSearch } from '../people/person-search.js';
import { c } from '../words/console.js';
import { StateBadge } from './progress.js';

interface Explanation {
  matched: boolean;
  detail: string;
  deliveries: { address: Address; state: string; error?: string }[];
}

/** Asks why one person did or did not get it. */
export function Explain({ id }: { id: string }): VNode {
  const { api } = useConsole();
  const [answer, setAnswer] = useState<Explanation & { person: Consumer }>();
  const explain = async (person: Consumer): Promise<void> =>
    setAnswer({ ...(await api.get<Explanation>(`consumers/${person.id}/explain/${id}`)), person });
  return (
    <>
      <PersonSearch label={c.alerts.explain} onFound={explain} onSearch={() => setAnswer(undefined)} />
      <div role="status">
        {answer && (
          <div class={`notice stack tight ${answer.matched ? '' : 'warn'}`}>
            <p>
              <strong>
                <a href={hrefOf('people', answer.person.id)}>
                  {answer.person.name ?? answer.person.username}
                </a>
                {`: ${answer.matched ? c.alerts.wasFor : c.alerts.wasNotFor} `}
              </strong>
              <span lang="en">{answer.detail}</span>
            </p>
            {answer.deliveries.map(({ address, state, error }) => (
              <div class="meta">
                <StateBadge state={state} />
                {shortAddress(address)}
                {error && <span lang="en">{error}</span>}
              </div>
            ))}
          </div>
        )}
      </div>
    </>
  );
}
