import type { VNode } from 'preact';
import { useConsole } from '../console/context.js';
import { Actions, Button } from '../kit/buttons.js';
import { topicTitle } from '../kit/descriptors.js';
import { Dialog, openDialog } from '../kit/dialog.js';
import { Badge, Card, Facts, Time } from '../kit/layout.js';
import { toast, type Tone, Warnings } from '../kit/notices.js';
import { WARNINGS_TOPIC } from '../topics/topic-draft.js';
import { c } from '../words/console.js';
import { formatNumber, t } from '../words/language.js';
import { isTroubled, type Source, SOURCES } from './source.js';

const TONES: Record<Source['health'], Tone> = {
  ok: 'good',
  degraded: 'warn',
  failing: 'bad',
  stale: 'bad',
  pending: 'info',
  disabled: 'warn',
};

interface SourceProps {
  source: Source;
  name: string;
  onChange: () => Promise<void>;
}

function meaningOf({ health, failedEntries, shapesError, unplaced }: Source): string[] {
  if (health !== 'degraded') return [c.sources.meanings[health]];
  return [
    failedEntries.length > 0 ? c.sources.faults.entries : [],
    shapesError ? c.sources.faults.shapes : [],
    unplaced > 0 ? c.sources.faults.unplaced : [],
  ].flat();
}

function SourceActions({
  source: { id, topic, intervalSeconds, enabled },
  name,
  onChange,
}: SourceProps): VNode {
  const { api } = useConsole();
  const path = `${SOURCES}/${id}`;
  const setEnabled = (isOn: boolean): Promise<void> =>
    api.request('PUT', path, { topic, intervalSeconds, enabled: isOn }).then(onChange);
  const remove = (): Promise<void> => api.request('DELETE', path).then(onChange);
  const check = async (): Promise<void> => {
    await api.request('POST', `${path}/poll`);
    toast(c.sources.checking);
  };
  const askToStop = (title: string, confirm: string, stop: () => Promise<void>): void =>
    openDialog(
      <Dialog title={title} confirm={confirm} onConfirm={stop} isGrave>
        <strong>{name}</strong>
        <p>{c.sources.stopHelp}</p>
      </Dialog>,
    );
  const toggle = (): unknown =>
    enabled ? askToStop(c.sources.pauseQuestion, t.pause, () => setEnabled(false)) : setEnabled(true);
  return (
    <Actions>
      {enabled && (
        <Button class="small" about={name} onPress={check}>
          {c.sources.check}
        </Button>
      )}
      <Button class="small" about={name} onPress={toggle}>
        {enabled ? t.pause : t.resume}
      </Button>
      <Button
        class="small quiet"
        about={name}
        onPress={() => askToStop(c.sources.removeQuestion, t.remove, remove)}
      >
        {t.remove}
      </Button>
    </Actions>
  );
}

export function SourceCard(props: SourceProps): VNode {
  const { source, name } = props;
  const { health, lastSuccessAt, alertsTaken, unplaced, topic } = source;
  const { may, capabilities } = useConsole();
  const details = [...(isTroubled(source) ? [source.explanation] : []), ...source.warnings];
  return (
    <Card title={name} tools={<Badge tone={TONES[health]}>{c.sources.healths[health]}</Badge>}>
      <p aria-live="polite">{meaningOf(source).join(' ')}</p>
      <Facts
        facts={[
          [c.sources.lastSuccess, lastSuccessAt ? <Time at={lastSuccessAt} /> : c.sources.never],
          [c.sources.taken, formatNumber(alertsTaken)],
          [c.sources.unplaced, formatNumber(unplaced)],
          [t.topic, topic !== WARNINGS_TOPIC && topicTitle(capabilities.topicDescriptors, topic)],
        ]}
      />
      {details.length > 0 && (
        <details>
          <summary>{c.providers.forTechnician}</summary>
          <Warnings warnings={details} />
        </details>
      )}
      {may('admin') && <SourceActions {...props} />}
    </Card>
  );
}
