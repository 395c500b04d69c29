import type { ComponentChildren, VNode } from 'preact';
import type { Banner } from '../api/shapes.js';
import { t } from '../words/language.js';
import { Prose } from './layout.js';

export function BannerBox({
  banner: { type, message },
  children,
}: {
  banner: Banner;
  children?: ComponentChildren;
}): VNode {
  return (
    <div class={`notice banner ${type === 'announcement' ? '' : 'warn'}`}>
      <div>
        <strong>{t.bannerTypes[type]}</strong>
        <Prose text={message} />
      </div>
      {children}
    </div>
  );
}
