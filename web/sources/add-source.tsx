import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { countryName } from '../areas/names.js';
import { useConsole } from '../console/context.js';
import { Button, type Option } from '../kit/buttons.js';
import { Dialog, openDialog } from '../kit/dialog.js';
import { Select, TextField } from '../kit/fields.js';
import { useFields } from '../kit/form.js';
import { Badge, Card, Hint, WebLink } from '../kit/layout.js';
import { Loaded, useLoad } from '../kit/load.js';
import { Notice } from '../kit/notices.js';
import { countSubscribers } from '../topics/subscribers.js';
import { WARNINGS_TOPIC } from '../topics/topic-draft.js';
import { c } from '../words/console.js';
import { counted, filled, language } from '../words/language.js';
import { agencyName, type Preset, type Source, SOURCES } from './source.js';

const WHOLE_COUNTRY = '*';

interface Offer {
  preset: Preset;
  region?: string;
}

interface Changes {
  onChange: () => Promise<void>;
}

function countriesOf(presets: Preset[]): Option[] {
  const codes = presets.flatMap(
    ({ country, regions }) => country ?? regions.flatMap(({ code }) => code ?? []),
  );
  return [...new Set(codes)]
    .map((code): Option => [code, countryName(code)])
    .sort((a, b) => a[1].localeCompare(b[1], language));
}

/** The country's own agencies come first. */
function offersFor(presets: Preset[], country: string, state: string): Offer[] {
  const own = presets
    .filter((preset) => preset.country === country && (state || preset.regions.length === 0))
    .map((preset) => ({ preset, region: preset.regions.find(({ id }) => id === state)?.id }));
  const shared = presets.flatMap((preset) =>
    preset.regions.filter(({ code }) => code === country).map(({ id }) => ({ preset, region: id })),
  );
  return [...own, ...shared];
}

function TurnOnDialog({
  preset,
  region,
  isDoubled,
  onChange,
}: Offer & Changes & { isDoubled: boolean }): VNode {
  const { api } = useConsole();
  const { values, bind } = useFields({ mirror: '', contact: '' });
  const counts = useLoad(() => countSubscribers(api, WARNINGS_TOPIC));
  const turnOn = async (): Promise<void> => {
    const [mirror, contact] = [values.mirror, values.contact].map((text) => text.trim() || undefined);
    await api.request('POST', SOURCES, { preset: preset.id, region, mirror, contact });
    await onChange();
  };
  return (
    <Dialog title={agencyName(preset)} confirm={c.sources.turnOn} onConfirm={turnOn}>
      <Loaded from={counts}>
        {({ subscribed }) => (
          <p>
            {subscribed > 0
              ? filled(c.sources.sendsAtOnce, { people: counted(c.common.people, subscribed) })
              : c.sources.nobodyYet}
          </p>
        )}
      </Loaded>
      {isDoubled && <Notice tone="warn">{c.sources.doubled}</Notice>}
      <p>
        <WebLink url={preset.termsUrl} text={c.sources.terms} />
      </p>
      <Hint>{c.sources.keepAnotherWay}</Hint>
      <details>
        <summary>{c.sources.advanced}</summary>
        <div class="stack">
          <TextField label={c.sources.mirror} hint={c.sources.mirrorHelp} type="url" {...bind('mirror')} />
          <TextField
            label={c.sources.contact}
            hint={c.sources.contactHelp}
            type="email"
            {...bind('contact')}
          />
        </div>
      </details>
    </Dialog>
  );
}

export function AddSource({
  presets,
  sources,
  onChange,
}: Changes & { presets: Preset[]; sources: Source[] }): VNode {
  const [{ country, state }, choose] = useState({ country: '', state: '' });
  const states = presets.filter((preset) => preset.country === country).flatMap(({ regions }) => regions);
  const offers = offersFor(presets, country, state);
  const isAdded = ({ preset, region }: Offer): boolean =>
    sources.some((source) => source.preset === preset.id && source.region === region);
  const ask = (offer: Offer): void => {
    const isDoubled = offers.some((other) => isAdded(other) && other.preset.country !== offer.preset.country);
    openDialog(<TurnOnDialog {...offer} isDoubled={isDoubled} onChange={onChange} />);
  };
  return (
    <Card title={c.sources.add}>
      <Select
        label={c.sources.country}
        hint={country ? undefined : c.sources.countryHelp}
        options={[['', c.sources.choose], ...countriesOf(presets)]}
        value={country}
        onChange={(chosen) => choose({ country: chosen, state: '' })}
      />
      {states.length > 0 && (
        <Select
          label={c.sources.state}
          options={[
            ['', c.sources.choose],
            [WHOLE_COUNTRY, c.sources.wholeCountry],
            ...states.map(({ id, name }): Option => [id, name]),
          ]}
          value={state}
          onChange={(chosen) => choose({ country, state: chosen })}
        />
      )}
      {offers.map((offer) => (
        <div key={offer.preset.id} class="line">
          <strong>{agencyName(offer.preset)}</strong>
          {isAdded(offer) ? (
            <Badge>{c.sources.added}</Badge>
          ) : (
            <Button about={agencyName(offer.preset)} onPress={() => ask(offer)}>
              {c.sources.turnOn}
            </Button>
          )}
        </div>
      ))}
    </Card>
  );
}
