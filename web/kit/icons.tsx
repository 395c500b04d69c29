import type { VNode } from 'preact';

const PATHS = {
  bell: 'M5 17h14l-2-3v-4a5 5 0 0 0-10 0v4zM10 20.5h4M12 3v2',
  inbox: 'M3 13l3-8h12l3 8v6H3zM3 13h5l1.5 3h5l1.5-3h5',
  mail: 'M3 6h18v12H3zM3 7l9 6.5L21 7',
  person: 'M12 4a4 4 0 1 0 0 8a4 4 0 1 0 0-8M4.5 20.5c1-6.5 14-6.5 15 0',
  group:
    'M9 5a3.5 3.5 0 1 0 0 7a3.5 3.5 0 1 0 0-7M2.5 19.5c1-6 12-6 13 0M16 5.2a3.5 3.5 0 0 1 0 6.6M18 15c2 .7 3.2 2.2 3.5 4.5',
  pen: 'M4 20l1-5L16 4l4 4L9 19zM13.5 6.5l4 4',
  flag: 'M5 21V4h14l-3 4.5l3 4.5H5',
  upload: 'M12 16V4M7 9l5-5l5 5M4 15v5h16v-5',
  tag: 'M3 4h8l10 10l-7 7L3 11zM7.5 8v.5',
  pin: 'M12 21c-9-9-7-18 0-18s9 9 0 18M12 7.500a2 2 0 1 0 0 4a2 2 0 1 0 0-4',
  feed: 'M5 5a14 14 0 0 1 14 14M5 11a8 8 0 0 1 8 8M5.5 18v.5',
  pulse: 'M3 12h4l3-7l4 14l3-7h4',
  key: 'M8 12a4 4 0 1 0 0 8a4 4 0 1 0 0-8M11 13l9-9M17 7l3 3',
  list: 'M9 6h11M9 12h11M9 18h11M4 6h1M4 12h1M4 18h1',
  check: 'M4 13l5 5L20 7',
  menu: 'M4 6h16M4 12h16M4 18h16',
  cross: 'M6 6l12 12M18 6L6 18',
};

export type IconName = keyof typeof PATHS;

export function Icon({ name }: { name: IconName }): VNode {
  return (
    <svg class="icon" viewBox="0 0 24 24" aria-hidden="true">
      <path d={PATHS[name]} />
    </svg>
  );
}
