/** The parts of Swagger's Immutable.js collections that the search uses. */
interface Collection<Item> {
  size: number;
  filter(keep: (item: Item) => boolean): Collection<Item>;
  map(change: (item: Item, key: string) => Item): Collection<Item>;
}

interface ListedRoute {
  getIn(keys: string[]): string | undefined;
}

interface Section {
  get(key: 'operations'): Collection<ListedRoute>;
  set(key: 'operations', routes: Collection<ListedRoute>): Section;
}

/**
 * Keeps the routes that have every searched word in their tag, method, path or summary. Swagger copies this function's
 * text into the page, so it may use nothing from outside itself.
 */
export function searchPlugin(): object {
  function opsFilter(sections: Collection<Section>, phrase: string): Collection<Section> {
    const words = phrase.toLowerCase().split(/\s+/);
    const isFound = (tag: string, route: ListedRoute): boolean => {
      const parts = [['method'], ['path'], ['operation', 'summary']].map((keys) => route.getIn(keys));
      const text = [tag, ...parts].join(' ').toLowerCase();
      return words.every((word) => text.includes(word));
    };
    return sections
      .map((section, tag) => {
        const found = section.get('operations').filter((route) => isFound(tag, route));
        return section.set('operations', found);
      })
      .filter((section) => section.get('operations').size > 0);
  }
  return { fn: { opsFilter } };
}
