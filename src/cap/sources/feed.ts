import type { Preset, Region, Urls } from '../presets/preset';
import { presetOf, regionOf } from '../presets/presets';

/** What the operator said of where a source reads. */
export interface FeedChoice {
  preset?: string | null;
  region?: string | null;
  mirror?: string | null;
  url?: string;
  urls?: Urls;
}

/** The same, with the preset's defaults filled in. */
export interface Feed {
  preset?: Preset;
  region?: Region;
  url: string;
  urls: Urls;
}

/** A mirror has each of the agency's paths under its own URL, whichever host that path is on. */
function mirrored(url: string, mirror?: string | null): string {
  const { pathname, search } = new URL(url);
  return mirror ? mirror.replace(/\/+$/, '') + pathname + search : url;
}

export function feedOf({ preset: id, region: regionId, mirror, url: given, urls: own }: FeedChoice): Feed {
  if (!id) return { url: given ?? '', urls: { ...own } };
  const preset = presetOf(id);
  const region = regionOf(preset, regionId ?? undefined);
  const url = given ?? mirrored(preset.feedUrl(region), mirror);
  const defaults = Object.entries(preset.urls?.(url, region) ?? {}).map(([name, one]) => {
    const followsFeed = new URL(one).origin === new URL(url).origin;
    return [name, followsFeed ? one : mirrored(one, mirror)] as const;
  });
  return { preset, region, url, urls: { ...Object.fromEntries(defaults), ...own } };
}

/** For lists, mails and metrics. It leaves out the URL's query, which may hold a key. */
export function nameOf({ preset, region, url }: FeedChoice & { url: string }): string {
  const { host, pathname } = new URL(url);
  return preset ? [preset, region ?? []].flat().join(' ') : host + pathname;
}
