import type { VNode } from 'preact';
import { type Option, optionsOf } from '../kit/buttons.js';
import { Mistake } from '../kit/errors.js';
import { Checkbox, momentIn, Select, TextField } from '../kit/fields.js';
import { useFormCheck } from '../kit/form.js';
import { c } from '../words/console.js';
import { DEVICE_ZONE, filled } from '../words/language.js';
import type { AlertForm } from './alert-form.js';

const USUAL_MINUTES = [1, 3, 6, 12, 24, 72].map((hours) => hours * 60);

function validityOptions(chosen: string): Option[] {
  const hours = new Intl.NumberFormat(document.documentElement.lang, {
    style: 'unit',
    unit: 'hour',
    unitDisplay: 'long',
  });
  const minutes = [...new Set([...USUAL_MINUTES, Number(chosen)])].filter(Boolean);
  return [
    ['', c.compose.noExpiry],
    ...minutes.map((count): Option => [String(count), hours.format(count / 60)]),
    ['until', c.compose.untilTime],
  ];
}

/** How urgent it is, when it goes and how long it holds, and whether it is real. */
export function TimingFields({
  form,
  change,
}: {
  form: AlertForm;
  change: (changes: Partial<AlertForm>) => void;
}): VNode {
  const zone = filled(c.common.inZone, { zone: DEVICE_ZONE });
  useFormCheck(() => {
    const start = momentIn(form.sendAt)?.getTime() ?? Infinity;
    if (start < Date.now()) throw new Mistake(c.compose.timePassed, 'sendAt');
    const end = form.validity === 'until' ? momentIn(form.expiresAt) : undefined;
    if (end && end.getTime() <= (form.sendAt ? start : Date.now()))
      throw new Mistake(c.compose.endsTooSoon, 'expiresAt');
  });
  return (
    <>
      <Select
        label={c.compose.priority}
        options={optionsOf<string>(c.compose.priorities)}
        value={form.priority}
        onChange={(priority) => change({ priority })}
      />
      <Select
        label={c.compose.validity}
        hint={c.compose.expiryHelp}
        options={validityOptions(form.validity)}
        value={form.validity}
        onChange={(validity) => change({ validity })}
      />
      {form.validity === 'until' && (
        <TextField
          label={c.compose.expiresAt}
          hint={zone}
          path="expiresAt"
          type="datetime-local"
          required
          value={form.expiresAt}
          onChange={(expiresAt) => change({ expiresAt })}
        />
      )}
      <details open={Boolean(form.sendAt) || undefined}>
        <summary>{c.compose.later}</summary>
        <TextField
          label={c.compose.sendAt}
          hint={zone}
          path="sendAt"
          type="datetime-local"
          value={form.sendAt}
          onChange={(sendAt) => change({ sendAt })}
        />
      </details>
      <Checkbox
        label={c.compose.drill}
        hint={c.compose.drillHelp}
        value={form.drill}
        onChange={(drill) => change({ drill })}
      />
    </>
  );
}
