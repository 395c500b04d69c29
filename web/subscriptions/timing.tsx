import type { VNode } from 'preact';
import type { Timing } from '../api/shapes.js';
import { optionsOf } from '../kit/buttons.js';
import { Checkbox, Select, TextField } from '../kit/fields.js';
import { DEVICE_ZONE, t, weekdayName } from '../words/language.js';

const DEFAULT_TIME = '08:00';
const NIGHT = { from: '22:00', to: '07:00' };

/** People who were imported without a time zone have UTC, and would not think to look. */
export function zoneRemark(timeZone: string): string | undefined {
  return timeZone === DEVICE_ZONE ? undefined : `${t.deviceZone} ${DEVICE_ZONE}.`;
}

export function timingInWords({ quietHours, digest }: Timing): string {
  const day = digest?.period === 'weekly' && weekdayName(digest.weekday ?? 1);
  const at = digest && digest.period !== 'hourly' && (digest.at ?? DEFAULT_TIME);
  const rhythm = [t.periods[digest?.period ?? 'none'], day, at].filter(Boolean).join(', ');
  return quietHours ? `${rhythm} · ${t.quietHours} ${quietHours.from}–${quietHours.to}` : rhythm;
}

export function TimingFields({
  value,
  onChange,
}: {
  value: Timing;
  onChange: (timing: Timing) => void;
}): VNode {
  const { quietHours, digest } = value;
  const { period = 'none', at = DEFAULT_TIME, weekday = 1 } = digest ?? {};
  const setDigest = (changes: { period?: keyof typeof t.periods; at?: string; weekday?: number }): void => {
    const next = { period, at, weekday, ...changes } as const;
    const moment = {
      at: next.period === 'hourly' ? undefined : next.at,
      weekday: next.period === 'weekly' ? next.weekday : undefined,
    };
    onChange({ quietHours, digest: next.period === 'none' ? undefined : { period: next.period, ...moment } });
  };
  const setQuiet = (hours?: Timing['quietHours']): void => onChange({ digest, quietHours: hours });
  const days = [1, 2, 3, 4, 5, 6, 7].map((day) => [String(day), weekdayName(day)] as const);
  return (
    <>
      <Select
        label={t.frequency}
        options={optionsOf(t.periods)}
        value={period}
        onChange={(chosen) => setDigest({ period: chosen })}
      />
      {digest && period !== 'hourly' && (
        <div class="row">
          {period === 'weekly' && (
            <Select
              label={t.weekday}
              options={days}
              value={String(weekday)}
              onChange={(day) => setDigest({ weekday: Number(day) })}
            />
          )}
          <TextField
            label={t.at}
            type="time"
            required
            value={at}
            onChange={(time) => setDigest({ at: time })}
          />
        </div>
      )}
      <Checkbox
        label={t.quietHours}
        value={quietHours !== undefined}
        onChange={(isOn) => setQuiet(isOn ? NIGHT : undefined)}
      />
      {quietHours && (
        <div class="row">
          <TextField
            label={t.from}
            type="time"
            required
            value={quietHours.from}
            onChange={(from) => setQuiet({ ...quietHours, from })}
          />
          <TextField
            label={t.to}
            path="quietHours"
            type="time"
            required
            value={quietHours.to}
            onChange={(to) => setQuiet({ ...quietHours, to })}
          />
        </div>
      )}
    </>
  );
}
