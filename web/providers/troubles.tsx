import type { VNode } from 'preact';
import { useConsole } from '../console/context.js';
import { useLoad, usePoll } from '../kit/load.js';
import { Notice } from '../kit/notices.js';
import { hrefOf, useRoute } from '../kit/route.js';
import { isTroubled, type Source, SOURCES } from '../sources/source.js';
import { c } from '../words/console.js';
import { filled } from '../words/language.js';
import { channelName, type Provider } from './providers.js';

const POLL_MS = 30_000;

function Trouble({ section, isGrave, text }: { section: string; isGrave: boolean; text: string }): VNode {
  return (
    <Notice tone={isGrave ? 'bad' : 'warn'}>
      <a href={hrefOf(section)}>{text}</a>
    </Notice>
  );
}

function ProviderTrouble(): VNode | null {
  const { api } = useConsole();
  const load = useLoad(() => api.get<Provider[]>('admin/providers'));
  usePoll(load, POLL_MS);
  const { value: all = [], error } = load;
  const troubled = all.filter(
    ({ state, backlog }) => state === 'paused' || (state === 'slowed' && backlog > 0),
  );
  const stopped = troubled.filter(({ channel }) =>
    all.every((other) => other.channel !== channel || other.state === 'paused'),
  );
  const isGrave = stopped.length > 0;
  const channels = [
    ...new Set((isGrave ? stopped : troubled).map(({ channel }) => channelName(channel))),
  ].join(', ');
  if (!channels && !error) return null;
  const words = c.providers.troubles;
  const text = channels ? filled(isGrave ? words.stopped : words.slowed, { channels }) : words.unknown;
  return <Trouble section="providers" isGrave={isGrave} text={text} />;
}

function SourceTrouble(): VNode | null {
  const { api } = useConsole();
  const load = useLoad(() => api.all<Source>(SOURCES));
  usePoll(load, POLL_MS);
  const troubled = load.value?.filter(isTroubled) ?? [];
  if (troubled.length === 0) return null;
  const isGrave = troubled.some(({ health }) => health !== 'degraded');
  return (
    <Trouble
      section="sources"
      isGrave={isGrave}
      text={c.sources.troubles[isGrave ? 'stopped' : 'degraded']}
    />
  );
}

/** Stands above every screen but the one that it leads to, which says more. */
export function Troubles(): VNode {
  const [section] = useRoute();
  return (
    <>
      {section !== 'providers' && <ProviderTrouble />}
      {section !== 'sources' && <SourceTrouble />}
    </>
  );
}
