import type { VNode } from 'preact';
import type { Banner } from '../api/shapes.js';
import { useConsole } from '../console/context.js';
import { BannerBox } from '../kit/banner.js';
import { Button, optionsOf, Submit } from '../kit/buttons.js';
import { Dialog, openDialog } from '../kit/dialog.js';
import { Mistake } from '../kit/errors.js';
import { Checkbox, localMoment, momentIn, Select, TextArea, TextField } from '../kit/fields.js';
import { Form, useFields } from '../kit/form.js';
import { Card, Hint, Time, Title } from '../kit/layout.js';
import { Loaded, useLoad } from '../kit/load.js';
import { toast } from '../kit/notices.js';
import { c } from '../words/console.js';
import { DEVICE_ZONE, filled, t } from '../words/language.js';

const DAY_MS = 86_400_000;

interface Changes {
  onChange: () => Promise<void>;
}

function BannerForm({ onChange }: Changes): VNode {
  const { api } = useConsole();
  const { values, set, bind } = useFields({
    message: '',
    type: 'announcement' as Banner['type'],
    from: '',
    until: localMoment(new Date(Date.now() + DAY_MS)),
    dismissible: true,
  });
  const post = async (): Promise<void> => {
    const { message, type, from, until, dismissible } = values;
    const [start, end = 0] = [momentIn(from)?.getTime(), momentIn(until)?.getTime()];
    if (end <= Math.max(start ?? 0, Date.now())) throw new Mistake(c.banners.badEnd, 'until');
    await api.request('PUT', 'admin/system', {
      type,
      message: message.trim(),
      dismissible,
      activation_date: start,
      deactivation_date: end,
    });
    set({ message: '' });
    toast(c.banners.posted);
    await onChange();
  };
  return (
    <Form onSubmit={post} buttons={<Submit>{c.banners.post}</Submit>}>
      <TextArea label={c.compose.message} hint={c.banners.help} required {...bind('message')} />
      <Select label={t.kind} options={optionsOf(t.bannerTypes)} {...bind('type')} />
      <div class="grid">
        <TextField label={t.from} hint={c.banners.atOnce} type="datetime-local" {...bind('from')} />
        <TextField
          label={t.to}
          hint={filled(c.common.inZone, { zone: DEVICE_ZONE })}
          type="datetime-local"
          required
          {...bind('until')}
        />
      </div>
      <Checkbox label={c.banners.dismissible} {...bind('dismissible')} />
    </Form>
  );
}

function BannerItem({ banner, onChange }: Changes & { banner: Banner }): VNode {
  const { api } = useConsole();
  const remove = (): Promise<void> => api.request('DELETE', `admin/system/${banner.uuid}`).then(onChange);
  const ask = (): void =>
    openDialog(
      <Dialog title={c.banners.takeDownQuestion} confirm={c.banners.takeDown} onConfirm={remove} isGrave>
        <p class="prose">{banner.message}</p>
      </Dialog>,
    );
  return (
    <div class="stack tight">
      <BannerBox banner={banner} />
      <div class="title">
        <span class="meta">
          <Time at={Number(banner.activation_date)} />–<Time at={Number(banner.deactivation_date)} />
        </span>
        <Button class="small quiet" onPress={ask}>
          {c.banners.takeDown}
        </Button>
      </div>
    </div>
  );
}

export function Banners(): VNode {
  const { api } = useConsole();
  const banners = useLoad(async () => {
    const all = (await api.get<Record<string, Banner[]>>('admin/system'))['system-messages'];
    return all.filter((banner) => Number(banner.deactivation_date) > Date.now());
  });
  return (
    <>
      <Title text={c.banners.title} />
      <div class="columns">
        <Card title={c.banners.new}>
          <BannerForm onChange={banners.reload} />
        </Card>
        <Card title={c.banners.current}>
          <Loaded from={banners}>
            {(all) =>
              all.length > 0 ? (
                all.map((one) => <BannerItem key={one.uuid} banner={one} onChange={banners.reload} />)
              ) : (
                <Hint>{c.banners.none}</Hint>
              )
            }
          </Loaded>
        </Card>
      </div>
    </>
  );
}
