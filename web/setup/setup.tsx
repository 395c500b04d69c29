import type { VNode } from 'preact';
import { useConsole } from '../console/context.js';
import { Badge, Hint, Title } from '../kit/layout.js';
import { type Load, Loaded, useLoad } from '../kit/load.js';
import { Notice } from '../kit/notices.js';
import { hrefOf } from '../kit/route.js';
import { c } from '../words/console.js';
import { counted, filled } from '../words/language.js';

type StepName = keyof typeof c.setup.steps;

interface Step {
  step: StepName;
  done: boolean;
}

/** The screen on which a step is done, or the setting that the server needs for it. */
const WHERE: Record<StepName, string[] | string> = {
  admin: ['operators', 'new'],
  organisation: 'ORGANISATION_NAME',
  publicUrl: 'PUBLIC_URL',
  mail: 'SMTP_URL',
  topic: ['topics'],
  people: ['import'],
  colleague: ['operators', 'new'],
  warnings: ['sources'],
  alarms: 'OPERATOR_EMAIL',
};

/** Without these nobody can be told anything. */
const ESSENTIAL: StepName[] = ['mail', 'topic', 'people'];

function useChecklist(): Load<Step[]> {
  const { api } = useConsole();
  return useLoad(() => api.get<Step[]>('admin/checklist'));
}

function StepItem({ step, done }: Step): VNode {
  const [{ title, help }, where] = [c.setup.steps[step], WHERE[step]];
  return (
    <li>
      <span>
        <Badge tone={done ? 'good' : 'warn'}>{done ? c.setup.done : c.setup.toDo}</Badge>
      </span>
      <div>
        <strong>{done || typeof where === 'string' ? title : <a href={hrefOf(...where)}>{title}</a>}</strong>
        {!done && (
          <Hint>
            {typeof where === 'string' ? `${help} ${filled(c.setup.setting, { setting: where })}` : help}
          </Hint>
        )}
      </div>
    </li>
  );
}

export function Setup(): VNode {
  return (
    <>
      <Title text={c.setup.title} />
      <Loaded from={useChecklist()}>
        {(steps) => (
          <ul class="card trail checklist">
            {steps.map((step) => (
              <StepItem key={step.step} {...step} />
            ))}
          </ul>
        )}
      </Loaded>
    </>
  );
}

/** For the console's home, while the installation is new. */
export function SetupReminder(): VNode | null {
  const left = useChecklist().value?.filter(({ done }) => !done) ?? [];
  if (!left.some(({ step }) => ESSENTIAL.includes(step))) return null;
  return (
    <Notice tone="warn">
      <a href={hrefOf('setup')}>{counted(c.setup.left, left.length)}</a>
    </Notice>
  );
}
