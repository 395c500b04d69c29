import { inSlices, Steps } from '../../platform/time/steps';
import { childrenOf, readingXml, textOf, XmlElement } from '../../xml/read-xml';
import { alertsIn, isAlert, notCap } from '../document/read-alert';
import { digestOf, Entry, entryOf, Listing, ReadingContext } from './listing';

/** Atom, RSS 2.0 and 1.0, EDXL-DE, and the likes of `alerts`. These may be empty; anything else must hold an alert. */
const CONTAINERS = /^(feed|rss|RDF|EDXLDistribution|.*alerts.*)$/i;
const DATES = ['updated', 'published', 'pubDate', 'date', 'sent'];

function dateOf(element: XmlElement): string | undefined {
  return DATES.flatMap((name) => childrenOf(element, name).map(textOf)).find((text) => Date.parse(text));
}

function baseOf({ attributes }: XmlElement, outer: string): string {
  const base = attributes['xml:base'] ?? '';
  return URL.canParse(base, outer) ? new URL(base, outer).href : outer;
}

/** An entry often links to a page for people as well. */
function linkOf(entry: XmlElement, base: string): string | undefined {
  const links = childrenOf(entry).flatMap((element) => {
    const { href, url, src, type = '', rel = 'alternate' } = element.attributes;
    const target = href ?? url ?? src ?? (element.name === 'link' ? textOf(element) : '');
    if (!target || !['link', 'enclosure', 'content'].includes(element.name)) return [];
    const merits = [
      /cap|alerting/i.test(type),
      /^[^+]*xml/i.test(type),
      /\.(xml|cap)($|\?)/i.test(target),
      element.name === 'link' && rel === 'alternate',
    ];
    return merits.includes(true) ? [{ target, rank: merits.indexOf(true) }] : [];
  });
  const best = links.sort((a, b) => a.rank - b.rank).at(0)?.target;
  return best && URL.canParse(best, base) ? new URL(best, base).href : best;
}

function* collect(
  element: XmlElement,
  outerBase: string,
  ofDocument: string[],
  entries: Entry[],
): Steps<void> {
  if (isAlert(element)) {
    const label = textOf(childrenOf(element, 'identifier').at(0)) || 'An alert';
    const alert = (warnings: string[]): XmlElement => {
      warnings.push(...ofDocument);
      return element;
    };
    entries.push(entryOf([null, element], label, dateOf(element), { alert }));
    yield;
    return;
  }
  const base = baseOf(element, outerBase);
  if (!['entry', 'item'].includes(element.name) || alertsIn(element).length > 0) {
    for (const child of childrenOf(element)) yield* collect(child, base, ofDocument, entries);
    return;
  }
  const link = linkOf(element, base);
  const label = link ?? (textOf(childrenOf(element, 'title').at(0)) || 'An entry');
  const content = link ? { link } : { fault: 'It holds no alert, and links to none.' };
  entries.push(entryOf([link, element], label, dateOf(element), content));
  yield;
}

/** An index may have an entry for each area of an alert. Those become one, which changes when any of them does. */
function onePerDocument(entries: Entry[]): Entry[] {
  const groups = new Map<string, Entry[]>();
  for (const entry of entries) {
    const document = 'link' in entry ? entry.link.split('#')[0] : entry.key;
    const group = groups.get(document) ?? [];
    groups.set(document, group);
    group.push(entry);
  }
  return [...groups.values()].map((group) => {
    const latest = group.reduce((one, other) => (other.time > one.time ? other : one));
    return group.length === 1 ? latest : { ...latest, key: digestOf(group.map(({ key }) => key).sort()) };
  });
}

function nextPageOf(root: XmlElement, url: string): string | undefined {
  const next = [root, ...childrenOf(root, 'channel')]
    .flatMap((element) => childrenOf(element, 'link'))
    .find(({ attributes }) => attributes.rel === 'next')?.attributes.href;
  return next && URL.canParse(next, url) ? new URL(next, url).href : next;
}

/** An Atom or RSS index, a wrapper of alerts, or one alert. */
export async function listXml(bytes: Buffer, context: ReadingContext): Promise<Listing> {
  const { url, charset, readsWholeFeed } = context;
  const warnings: string[] = [];
  const root = await inSlices(readingXml(bytes, charset, warnings));
  const entries: Entry[] = [];
  await inSlices(collect(root, url, warnings, entries));
  if (entries.length === 0 && !CONTAINERS.test(root.name))
    throw notCap(root, ' Nor is it a feed, or holds any alert.');
  // While nothing is in force, some feeds have one entry that says so and links back to the feed.
  const own = [url, ...childrenOf(root, 'id').map(textOf)];
  return {
    entries: onePerDocument(entries.filter((entry) => !('link' in entry && own.includes(entry.link)))),
    next: readsWholeFeed ? nextPageOf(root, url) : undefined,
  };
}
