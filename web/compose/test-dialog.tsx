import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { ApiError } from '../api/client.js';
import type { Delivery, Statement } from '../api/shapes.js';
import { useConsole } from '../console/context.js';
import { Dialog, openDialog } from '../kit/dialog.js';
import { Mistake } from '../kit/errors.js';
import { TextField } from '../kit/fields.js';
import { Badge } from '../kit/layout.js';
import { Loaded, useLoad, usePoll } from '../kit/load.js';
import { LanguageField } from '../kit/locale-fields.js';
import type { Tone } from '../kit/notices.js';
import { c } from '../words/console.js';
import { DEVICE_ZONE, language } from '../words/language.js';
import { PRODUCER } from './review.js';

const PHONE_KEY = 'tocsin.testPhone';
const PAUSE_MS = 1000;

function outcomeOf({ state }: Delivery): [Tone, string] {
  if (['sent', 'delivered'].includes(state)) return ['good', c.test.sent];
  if (['queued', 'sending', 'held'].includes(state)) return ['', c.test.onItsWay];
  return ['bad', state === 'previewed' ? c.test.noProvider : c.test.failed];
}

/** A test that does not arrive is the finding, so this follows it to its end. */
function TestResult({ id }: { id: string }): VNode {
  const { api } = useConsole();
  const deliveries = useLoad(() => api.all<Delivery>('admin/deliveries', { notificationId: id }));
  usePoll(deliveries, PAUSE_MS);
  return (
    <Dialog title={c.test.result}>
      <div role="status" class="stack tight">
        <Loaded from={deliveries}>
          {(all) =>
            all.map((delivery) => {
              const [tone, words] = outcomeOf(delivery);
              return (
                <div key={delivery.id} class="meta">
                  <span class="name">{delivery.address?.value}</span>
                  <Badge tone={tone}>{words}</Badge>
                  {delivery.error && <span lang="en">{delivery.error}</span>}
                </div>
              );
            })
          }
        </Loaded>
      </div>
    </Dialog>
  );
}

export function TestDialog({ notification }: { notification: Statement }): VNode {
  const { api, capabilities } = useConsole();
  const hasSms = capabilities.channelTypeDescriptors.some(
    ({ type, hasProvider }) => type === 'SMS' && hasProvider,
  );
  const [phone, setPhone] = useState((hasSms ? sessionStorage.getItem(PHONE_KEY) : null) ?? '');
  const [languageCode, setLanguageCode] = useState(language);
  const send = async (): Promise<void> => {
    const body = { notification, languageCode, timeZone: DEVICE_ZONE, phone: phone.trim() || undefined };
    const { id } = await api
      .json<{ id: string }>('POST', `${PRODUCER}/test`, body)
      .catch((error: unknown) => {
        const isOfPhone = error instanceof ApiError && error.errors.some(({ path }) => path === 'phone');
        throw isOfPhone ? new Mistake(c.test.badPhone, 'phone') : error;
      });
    sessionStorage.setItem(PHONE_KEY, phone);
    openDialog(<TestResult id={id} />);
  };
  return (
    <Dialog title={c.test.title} confirm={c.test.send} onConfirm={send}>
      <p>{c.test.help}</p>
      {hasSms && (
        <TextField
          label={c.test.phone}
          path="phone"
          type="tel"
          placeholder="+34 600 000 000"
          value={phone}
          onChange={setPhone}
        />
      )}
      <LanguageField value={languageCode} onChange={setLanguageCode} />
    </Dialog>
  );
}
