import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { useConsole } from '../console/context.js';
import { Actions, Button, Submit } from '../kit/buttons.js';
import { topicOptions } from '../kit/descriptors.js';
import { ErrorNotice } from '../kit/errors.js';
import { Checkbox, FileDrop, Select, TextField } from '../kit/fields.js';
import { type Fields, Form, useFields } from '../kit/form.js';
import { Card, Hint, Title } from '../kit/layout.js';
import { Loaded, useLoad, useSettled } from '../kit/load.js';
import { CountryField, LanguageField, TimeZoneField } from '../kit/locale-fields.js';
import { Notice } from '../kit/notices.js';
import { hrefOf } from '../kit/route.js';
import { type Locale, proposedLocale } from '../people/directory.js';
import { GroupField } from '../people/group-field.js';
import { c } from '../words/console.js';
import { counted, t } from '../words/language.js';
import { Columns } from './columns.js';
import { type ImportChoices, importFile, previewOf, type Report } from './import-request.js';
import { Changes, Counts, Problems } from './report.js';

const FILE_TYPES = '.csv,.tsv,.txt,.xlsx';
const PAUSE_MS = 500;

function Options({ fields: { values, bind } }: { fields: Fields<ImportChoices> }): VNode {
  const topics = useConsole().capabilities.topicDescriptors;
  return (
    <Card title={c.imports.options}>
      <Hint>{c.imports.optionsHelp}</Hint>
      <div class="grid filled">
        <CountryField hint={c.people.countryHelp} {...bind('countryCode')} />
        <LanguageField {...bind('languageCode')} />
        <TimeZoneField {...bind('timeZone')} />
        <Select
          label={c.imports.topic}
          options={[['', c.imports.noTopic], ...topicOptions(topics)]}
          {...bind('topic')}
        />
        <GroupField label={c.imports.group} {...bind('group')} />
      </div>
      <Checkbox label={c.imports.wholeList} hint={c.imports.wholeListHelp} {...bind('isWholeList')} />
      {values.isWholeList && (
        <TextField
          label={c.imports.listName}
          hint={c.imports.listNameHelp}
          required
          maxLength={255}
          {...bind('listName')}
        />
      )}
    </Card>
  );
}

interface ReviewProps {
  file: File;
  locale: Locale;
  onImported: (report: Report) => void;
}

/** Every change of a choice makes a new dry run. Only what the latest one showed can be imported. */
function ImportReview({ file, locale, onImported }: ReviewProps): VNode {
  const { api } = useConsole();
  const fields = useFields<ImportChoices>({
    ...locale,
    topic: '',
    group: '',
    columns: {},
    isWholeList: false,
    listName: '',
  });
  const settled = useSettled(fields.values, PAUSE_MS);
  const { value: preview, error, reload } = useLoad(() => previewOf(api, file, settled), [settled]);
  const isCurrent = preview?.choices === fields.values;
  const report = preview?.report;
  const ready = isCurrent && !error ? report : undefined;
  const affected = ready ? ready.created + ready.updated + ready.removed : 0;
  const save = async (): Promise<void> => {
    if (ready) onImported(await importFile(api, file, fields.values, ready));
  };
  return (
    <>
      <Options fields={fields} />
      <Columns preview={preview} {...fields.bind('columns')} />
      <Card title={c.imports.summary}>
        <ErrorNotice error={error} />
        {error && (
          <Actions>
            <Button onPress={reload}>{t.tryAgain}</Button>
          </Actions>
        )}
        <p class="hint" role="status">
          {!error &&
            (!isCurrent ? c.imports.checking : ready ? c.imports.nothingYet : c.imports.columnsFirst)}
        </p>
        {report && <Counts report={report} />}
        {ready && ready.refused > 0 && !fields.values.countryCode && (
          <Notice tone="warn">{c.imports.noCountry}</Notice>
        )}
        {ready && affected > 0 && (!fields.values.isWholeList || fields.values.listName.trim()) && (
          <Form
            onSubmit={save}
            buttons={<Submit>{counted(c.imports.import, ready.created + ready.updated)}</Submit>}
          >
            {!fields.values.topic && !Object.values(ready.columns).includes('topic') && (
              <Notice>{c.imports.nobodySubscribed}</Notice>
            )}
            {ready.removed > 0 && (
              <Checkbox label={counted(c.imports.confirmRemoval, ready.removed)} required />
            )}
          </Form>
        )}
      </Card>
      {report && (
        <>
          <Problems report={report} />
          <Changes report={report} />
        </>
      )}
    </>
  );
}

export function Imports(): VNode {
  const { api } = useConsole();
  const locale = useLoad(() => proposedLocale(api));
  const [file, setFile] = useState<File>();
  const [result, setResult] = useState<Report>();
  // A copy, so that what is imported is what was previewed, even if the file is saved anew meanwhile.
  const take = async (chosen: File): Promise<void> =>
    setFile(new File([await chosen.arrayBuffer()], chosen.name));
  const startOver = (): void => {
    setFile(undefined);
    setResult(undefined);
  };
  const another = <Button onPress={startOver}>{c.imports.anotherFile}</Button>;
  if (result) {
    return (
      <>
        <Title key="done" text={c.imports.done} />
        <Card title={file?.name}>
          <Counts report={result} />
          <Actions>
            <a class="button primary" href={hrefOf('people')}>
              {c.imports.seePeople}
            </a>
            {another}
          </Actions>
        </Card>
        <Problems report={result} />
      </>
    );
  }
  return (
    <>
      <Title text={c.imports.title} />
      {file ? (
        <>
          <div class="card title">
            <strong>{file.name}</strong>
            {another}
          </div>
          <Loaded from={locale}>
            {(proposed) => <ImportReview file={file} locale={proposed} onImported={setResult} />}
          </Loaded>
        </>
      ) : (
        <Card>
          <p>{c.imports.help}</p>
          <FileDrop label={c.imports.file} hint={c.imports.fileHelp} accept={FILE_TYPES} onFile={take} />
        </Card>
      )}
    </>
  );
}
