import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { withQuery } from '../api/client.js';
import { AREA_FILE_TYPES } from '../areas/area-file.js';
import { countryName } from '../areas/names.js';
import { useConsole } from '../console/context.js';
import { Button, type Option } from '../kit/buttons.js';
import { Dialog, openDialog } from '../kit/dialog.js';
import { Mistake } from '../kit/errors.js';
import { Checkbox, FileDrop, Select, TextField } from '../kit/fields.js';
import { useFields } from '../kit/form.js';
import { Badge, Card, Facts, Hint } from '../kit/layout.js';
import { Notice, Warnings } from '../kit/notices.js';
import { plainWords } from '../topics/topic-draft.js';
import { c } from '../words/console.js';
import { filled, formatNumber, t } from '../words/language.js';

interface Found {
  file: File;
  properties: string[];
  features: number;
}

interface Imported {
  codes: number;
  skipped: number;
  countries: string[];
  warnings: string[];
}

interface Changes {
  onChange: () => Promise<void>;
}

function ImportedDialog({ codes, skipped, countries, warnings }: Imported): VNode {
  return (
    <Dialog title={c.codeSets.imported}>
      <Facts
        facts={[
          [c.codeSets.areas, formatNumber(codes)],
          [c.codeSets.skipped, skipped > 0 && formatNumber(skipped)],
          [c.codeSets.lieIn, countries.map(countryName).join(', ')],
        ]}
      />
      <Warnings warnings={warnings} />
    </Dialog>
  );
}

function ImportDialog({ onChange }: Changes): VNode {
  const { api, capabilities, reloadCapabilities } = useConsole();
  const [found, setFound] = useState<Found>();
  const { values, set, bind } = useFields({
    name: '',
    crs: '',
    codeProperty: '',
    nameProperty: '',
    isPublic: false,
  });
  const crs = values.crs.trim() || undefined;
  const type = plainWords(values.name).join('_').toUpperCase();
  const isKnown = capabilities.geocodeTypeDescriptors.some((one) => one.type === type);

  const read = async (file: File): Promise<void> => {
    setFound(undefined);
    const path = withQuery('admin/geocodes/columns', { crs });
    const columns = await api.json<Omit<Found, 'file'>>('POST', path, file);
    setFound({ ...columns, file });
    set({ codeProperty: '', nameProperty: columns.properties.find((one) => /^name$/i.test(one)) ?? '' });
  };
  const store = async (): Promise<void> => {
    if (!/^[A-Z]/.test(type)) throw new Mistake(c.codeSets.badName, 'name');
    if (!found) throw new Mistake(c.codeSets.needsFile);
    const [codeProperty, nameProperty] = [values.codeProperty || undefined, values.nameProperty || undefined];
    const query = { crs, codeProperty, nameProperty, description: values.name.trim() };
    const imported = await api.json<Imported>('PUT', withQuery(`admin/geocodes/${type}`, query), found.file);
    if (nameProperty) await api.request('POST', 'admin/places/code-sets', { type, public: values.isPublic });
    await Promise.all([reloadCapabilities(), onChange()]);
    openDialog(<ImportedDialog {...imported} />);
  };
  const columns = found?.properties.map((one): Option => [one, one]) ?? [];
  return (
    <Dialog title={c.codeSets.import} confirm={c.codeSets.confirm} onConfirm={store}>
      <TextField label={c.topics.name} hint={c.codeSets.nameHelp} required maxLength={60} {...bind('name')} />
      {isKnown && <Notice tone="warn">{c.codeSets.replaces}</Notice>}
      <FileDrop label={t.areaFile} hint={t.fileHelp} accept={AREA_FILE_TYPES} onFile={read} />
      {found && (
        <>
          <Notice tone="good">
            {filled(c.codeSets.found, { file: found.file.name, count: found.features })}
          </Notice>
          <Select
            label={c.codeSets.codeColumn}
            options={[['', c.sources.choose], ...columns]}
            required={columns.length > 0}
            {...bind('codeProperty')}
          />
          <Select
            label={c.codeSets.nameColumn}
            hint={c.codeSets.nameColumnHelp}
            options={[['', t.none], ...columns]}
            {...bind('nameProperty')}
          />
          {values.nameProperty && (
            <Checkbox label={c.places.public} hint={c.places.publicHelp} {...bind('isPublic')} />
          )}
        </>
      )}
      <details>
        <summary>{c.sources.advanced}</summary>
        <TextField label={t.crs} hint={t.crsHelp} placeholder="EPSG:25830" {...bind('crs')} />
      </details>
    </Dialog>
  );
}

export function CodeSets({ onChange }: Changes): VNode {
  const { capabilities, may } = useConsole();
  const builtIn: Partial<Record<string, string>> = c.codeSets.builtIn;
  const tools = may('admin') && (
    <Button onPress={() => openDialog(<ImportDialog onChange={onChange} />)}>{c.codeSets.import}</Button>
  );
  return (
    <Card title={c.codeSets.title} tools={tools}>
      <Hint>{c.codeSets.help}</Hint>
      {capabilities.geocodeTypeDescriptors.map(({ type, description, hasShapes }) => (
        <div key={type} class="line">
          <span>{builtIn[type] ?? description ?? type}</span>
          {!hasShapes && <Badge>{c.codeSets.noShapes}</Badge>}
        </div>
      ))}
    </Card>
  );
}
