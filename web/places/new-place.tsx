import type { VNode } from 'preact';
import type { Area } from '../api/shapes.js';
import { AreaPicker } from '../areas/area-picker.js';
import { useConsole } from '../console/context.js';
import { Button, Submit } from '../kit/buttons.js';
import { Mistake } from '../kit/errors.js';
import { Checkbox, TextField } from '../kit/fields.js';
import { Form, useFields } from '../kit/form.js';
import { Card, Title } from '../kit/layout.js';
import { toast } from '../kit/notices.js';
import { go } from '../kit/route.js';
import { c } from '../words/console.js';
import { t } from '../words/language.js';

export function NewPlace(): VNode {
  const { api, capabilities } = useConsole();
  const { values, bind } = useFields({ name: '', public: true, areas: [] as Area[] });
  const suggested = values.areas.at(0)?.name;
  const save = async (): Promise<void> => {
    const geometries = values.areas.map(({ geometry }) => geometry);
    if (geometries.length === 0) throw new Mistake(c.places.needsArea);
    if (geometries.includes(undefined)) throw new Mistake(c.places.needsOutline);
    await api.request('POST', 'admin/places', {
      name: values.name.trim() || suggested,
      public: values.public,
      geometry: geometries.length > 1 ? { type: 'GeometryCollection', geometries } : geometries[0],
    });
    toast(t.saved);
    go('places');
  };
  const buttons = (
    <>
      <Submit>{t.save}</Submit>
      <Button onPress={() => go('places')}>{t.back}</Button>
    </>
  );
  return (
    <>
      <Title text={c.places.new} />
      <Card>
        <Form onSubmit={save} buttons={buttons}>
          <AreaPicker
            api={api}
            capabilities={capabilities}
            whenEmpty={c.places.needsArea}
            {...bind('areas')}
          />
          <TextField
            label={c.topics.name}
            placeholder={suggested}
            required={!suggested}
            maxLength={200}
            {...bind('name')}
          />
          <Checkbox label={c.places.public} hint={c.places.publicHelp} {...bind('public')} />
        </Form>
      </Card>
    </>
  );
}
