import type { VNode } from 'preact';
import { useConsole } from '../console/context.js';
import { Title } from '../kit/layout.js';
import { Loaded, useLoad, usePoll } from '../kit/load.js';
import { Notice } from '../kit/notices.js';
import { Subscribers } from '../topics/subscribers.js';
import { WARNINGS_TOPIC } from '../topics/topic-draft.js';
import { c } from '../words/console.js';
import { AddSource } from './add-source.js';
import { SourceCard } from './source-card.js';
import { type Preset, type Source, sourceName, SOURCES } from './source.js';

const POLL_MS = 3000;

function SourceList({ presets }: { presets: Preset[] }): VNode {
  const { api, may } = useConsole();
  const sources = useLoad(() => api.all<Source>(SOURCES));
  usePoll(sources, POLL_MS);
  return (
    <Loaded from={sources}>
      {(all) => (
        <>
          {all.length === 0 && <Notice>{c.sources.none}</Notice>}
          {all.map((source) => (
            <SourceCard
              key={source.id}
              source={source}
              name={sourceName(source, presets)}
              onChange={sources.reload}
            />
          ))}
          {may('admin') && <AddSource presets={presets} sources={all} onChange={sources.reload} />}
        </>
      )}
    </Loaded>
  );
}

export function Sources(): VNode {
  const { api } = useConsole();
  const presets = useLoad(() => api.get<Preset[]>(`${SOURCES}/presets`));
  return (
    <>
      <Title text={c.sources.title} />
      <div class="columns">
        <div class="stack">
          <Loaded from={presets}>{(all) => <SourceList presets={all} />}</Loaded>
        </div>
        <Subscribers topic={WARNINGS_TOPIC} title={c.sources.who} />
      </div>
    </>
  );
}
