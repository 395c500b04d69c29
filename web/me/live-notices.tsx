import type { VNode } from 'preact';
import { withQuery } from '../api/client.js';
import type { Banner } from '../api/shapes.js';
import { BannerBox } from '../kit/banner.js';
import { RemoveButton } from '../kit/buttons.js';
import { ErrorNotice } from '../kit/errors.js';
import { useLoad, useReloadOn } from '../kit/load.js';
import { Notice } from '../kit/notices.js';
import { useStore } from '../kit/store.js';
import { t } from '../words/language.js';
import { isConnectionLost, unread, versions } from './live.js';
import { useMe } from './session.js';

export function UnreadCounter(): VNode | null {
  const count = useStore(unread);
  return count > 0 ? (
    <span class="counter">
      <span class="unseen">{`${t.unread}: `}</span>
      {count > 99 ? '99+' : count}
    </span>
  ) : null;
}

/** The state of the connection and the system's banners, which stay above every section. */
export function LiveNotices(): VNode {
  const { api, consumer } = useMe();
  const query = { user: consumer.username };
  const banners = useLoad(() => api.get<Record<string, Banner[]>>(withQuery('system/messages', query)));
  useReloadOn(banners, useStore(versions.banners));
  const dismiss = ({ uuid }: Banner): Promise<void> =>
    api.request('POST', withQuery('system/delete', query), { uuids: [uuid] }).then(banners.reload);
  return (
    <div class="above">
      <div role="status">{useStore(isConnectionLost) && <Notice tone="warn">{t.reconnecting}</Notice>}</div>
      <div class="stack tight" aria-live="polite">
        <ErrorNotice error={banners.error} />
        {banners.value?.['system-messages'].map((banner) => (
          <BannerBox key={banner.uuid} banner={banner}>
            {banner.dismissible && <RemoveButton label={t.dismiss} onPress={() => dismiss(banner)} />}
          </BannerBox>
        ))}
      </div>
    </div>
  );
}
